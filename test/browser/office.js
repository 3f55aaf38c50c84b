// An invented office for the web page's tests: its floor plan, and stand-ins for the agents on its APs.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

import { binary, open, scratch } from "./harness.js";

/** @typedef {[number, number]} Point */
/** @typedef {import("playwright-core").Page} Page */

/** The picture is 40 m by 26 m, and the building stands 2 m in from its edges. */
export const picture = { widthM: 40, heightM: 26, pxPerM: 30 };

/** @type {[number, number, number, number, boolean?][]} Each wall's ends, and whether it is masonry. */
const walls = [
  [2, 2, 38, 2, true], [38, 2, 38, 24, true], [38, 24, 2, 24, true], [2, 24, 2, 2, true], [26, 2, 26, 24, true], [14, 15, 14, 24, true],
  [2, 15, 26, 15], [8, 15, 8, 24], [20, 15, 20, 24], [2, 11, 12, 11], [12, 2, 12, 11], [26, 16, 38, 16], [32, 16, 32, 24],
];
/** @type {[number, number, boolean?][]} The start of each door, and whether it is in an upright wall. */
const doors = [[5.5, 15], [11.5, 15], [15.5, 15], [21.5, 15], [9.5, 11], [28, 16], [34, 16], [26, 12.5, true]];
/** @type {[number, number, string][]} */
const rooms = [
  [5, 21.5, "OFFICE"], [11, 21.5, "OFFICE"], [17, 21.5, "KITCHEN"], [23, 21.5, "STUDIO"], [29, 21.5, "SERVERS"], [35, 21.5, "STORE"],
  [7, 4, "MEETING ROOM"], [19, 4, "OPEN PLAN"], [32, 4, "WORKSHOP"],
];

/**
 * Draws the floor plan, as a PNG file to upload.
 * @param {Page} page
 */
export async function floorPlan(page) {
  const base64 = await page.evaluate(({ picture: { widthM, heightM, pxPerM }, walls, doors, rooms }) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: widthM * pxPerM, height: heightM * pxPerM });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    /** @type {(colour: string, widthM: number, path: string) => void} */
    const line = (strokeStyle, lineWidth, path) => Object.assign(pen, { strokeStyle, lineWidth }).stroke(new Path2D(path));
    Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, canvas.width, canvas.height);
    Object.assign(pen, { fillStyle: "#666", font: "13px sans-serif", textAlign: "center" });
    for (const [x, y, name] of [...rooms, /** @type {const} */ ([20, 1.1, "36.0 m"])]) pen.fillText(name, x * pxPerM, (heightM - y) * pxPerM);
    pen.setTransform(pxPerM, 0, 0, -pxPerM, 0, canvas.height);
    line("#888", 0.03, "M2 .9H38M2 .6v.6M38 .6v.6M4.5 6h5v2h-5zM15 6h3v1.5h-3zM20 6h3v1.5h-3zM15 9h3v1.5h-3zM20 9h3v1.5h-3z");
    pen.lineCap = "square";
    for (const [x1, y1, x2, y2, heavy] of walls) line("#222", heavy ? 0.3 : 0.13, `M${x1} ${y1}L${x2} ${y2}`);
    pen.lineCap = "butt";
    for (const [x, y, upright] of doors) {
      line("#fff", 0.4, `M${x} ${y}${upright ? "v" : "h"}1`);
      line("#888", 0.03, `M${x} ${y}${upright ? "h1a1 1 0 0 1-1 1" : "v1a1 1 0 0 0 1-1"}`);
    }
    return canvas.toDataURL("image/png").split(",")[1];
  }, { picture, walls, doors, rooms });
  return { name: "plan.png", mimeType: "image/png", buffer: Buffer.from(base64, "base64") };
}

/** @type {(from: Point, to: Point) => number} */
function lossDB(from, to) {
  /** @type {(a: number[], b: number[], p: number[]) => boolean} */
  const left = (a, b, p) => (b[0] - a[0]) * (p[1] - a[1]) > (b[1] - a[1]) * (p[0] - a[0]);
  const crossed = walls.filter(([x1, y1, x2, y2]) =>
    left(from, to, [x1, y1]) !== left(from, to, [x2, y2]) && left([x1, y1], [x2, y2], from) !== left([x1, y1], [x2, y2], to));
  return 47 + 21 * Math.log10(Math.hypot(from[0] - to[0], from[1] - to[1], 1.5)) + crossed.reduce((sum, wall) => sum + (wall[4] ? 13 : 4), 0);
}

/** @type {{name: string, at: Point, address: string}[]} */
export const aps = [
  { name: "reception", at: [5, 13], address: "02:00:00:00:01:00" },
  { name: "open-plan", at: [19, 12.5], address: "02:00:00:00:02:00" },
  { name: "corner-office", at: [10.5, 19], address: "02:00:00:00:03:00" },
];

/** @type {(seed: number, levelDBm: number) => object[]} */
const history = (seed, levelDBm) => Array.from({ length: 48 }, (_, i) =>
  ({ hours_ago: 47 - i, rssi_dbm: levelDBm + 3 * Math.sin(i / 4 + seed) + 1.5 * Math.sin(i * 1.7 * seed), spread_db: 1, count: 6 }));

/**
 * Starts a simulated agent for each AP. The nearest one hears the phone, wherever the test puts it.
 * @param {import("node:test").TestContext} t
 * @param {string} ssid
 */
export async function startPeers(t, ssid) {
  const phone = { at: /** @type {Point} */ ([0, 0]) };
  const addresses = await Promise.all(aps.map(async (ap, i) => {
    /** @type {(transmitter: string, kind: string, levelDBm: number, ssid?: string) => object} */
    const link = (transmitter, kind, levelDBm, ssid) => ({
      transmitter, receiver: ap.address, interface: "phy1-ap0", kind, ssid, frequency_mhz: 5180,
      rssi_dbm: Math.round(levelDBm), spread_db: 1, count: 40, age_seconds: 20, history: history(levelDBm, levelDBm),
    });
    const links = {
      version: 1, agent: ap.name, simulated: true,
      radios: [{ interface: "phy1-ap0", phy: "phy1", address: ap.address, frequency_mhz: 5180, tx_power_dbm: 14, noise_dbm: -93 + i, beaconing_seconds: 9000 }],
      links: [
        ...aps.filter((other) => other !== ap).map((other) => link(other.address, "neighbor", 20 - lossDB(other.at, ap.at), ssid)),
        link(`06:11:22:33:4${i}:00`, "neighbor", -74 - 5 * i, ["Café next door", "", "Printer setup"][i]),
        ...[0, 1].map((k) => link(`0a:5e:71:c${k}:9${i}:2b`, "client", -47 - 19 * k - 5 * i)),
      ],
    };
    const server = createServer((request, reply) => {
      const nearest = aps.every((other) => lossDB(other.at, phone.at) >= lossDB(ap.at, phone.at));
      const sighting = { agent: ap.name, bssid: ap.address, addresses: [ap.address], frequency_mhz: 5180, rssi_dbm: Math.round(18 - lossDB(ap.at, phone.at)), spread_db: 1, count: 5 };
      reply.end(JSON.stringify(request.method === "POST" ? { sighting: nearest ? sighting : null } : links));
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    t.after(() => (server.closeAllConnections(), server.close()));
    return `127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  }));
  return { phone, addresses };
}

/** @type {Page[]} */
const pages = [];

/**
 * Opens a page of a server that `startServer` runs.
 * @type {typeof open}
 */
export async function visit(t, address, options) {
  const page = await open(t, address, options);
  pages.push(page);
  return page;
}

/**
 * Runs `apscout agent` or `apscout serve` until the test ends, and gives its page's address.
 * @param {import("node:test").TestContext} t
 * @param {...string} args
 * @returns {Promise<string>}
 */
export function startServer(t, ...args) {
  const child = spawn(binary, [...args, "--listen", "127.0.0.1:0"], { cwd: scratch });
  const ended = once(child, "exit");
  t.after(async () => {
    // A page that outlived its server would log an error.
    await Promise.all(pages.splice(0).map((page) => page.close()));
    child.kill();
    await ended;
  });
  return new Promise((resolve, reject) => {
    let said = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (data) => {
        const address = (said += data).match(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
        if (address) resolve(address[0] + "/");
      });
    }
    ended.then(() => reject(new Error("apscout ended: " + said)));
  });
}

/**
 * Where a place on the map is on the screen.
 * @type {(page: Page, place: Point) => Promise<Point>}
 */
export function onScreen(page, place) {
  return page.evaluate(async ([east, north]) => {
    for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
    const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
    const { x, y, pxPerM, width, height } = JSON.parse(canvas.dataset.view ?? "");
    const { left, top } = canvas.getBoundingClientRect();
    return /** @type {[number, number]} */ ([left + width / 2 + (east - x) * pxPerM, top + height / 2 - (north - y) * pxPerM]);
  }, place);
}

/** @type {(page: Page, ...places: Point[]) => Promise<void>} */
export async function clickMap(page, ...places) {
  for (const place of places) await page.mouse.click(...(await onScreen(page, place)));
}

/** @type {(page: Page, from: Point|import("playwright-core").Locator, to: Point) => Promise<void>} */
export async function dragOnMap(page, from, to) {
  if (Array.isArray(from)) await page.mouse.move(...(await onScreen(page, from)));
  else await from.hover();
  await page.mouse.down();
  await page.mouse.move(...(await onScreen(page, to)), { steps: 3 });
  await page.mouse.up();
}

/** @type {(page: Page, name: string|RegExp) => Promise<void>} */
export const press = (page, name) => page.getByRole("button", { name }).first().click();

/**
 * Types over a field. In Firefox, Playwright's fill() sets the text by script, and then no change is reported.
 * @type {(field: import("playwright-core").Locator, text: string) => Promise<void>}
 */
export async function retype(field, text) {
  await field.selectText();
  await field.pressSequentially(text);
}

/** @type {(page: Page, name: string, file: Parameters<import("playwright-core").FileChooser["setFiles"]>[0]) => Promise<void>} */
export async function chooseFile(page, name, file) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, name)]);
  await chooser.setFiles(file);
}

/**
 * Repeats a check until it passes.
 * @param {() => unknown} check
 */
export async function eventually(check) {
  for (const deadline = Date.now() + 20_000; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
