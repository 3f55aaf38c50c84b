// The editor and the survey under `apscout serve`, on a site file that a person wrote.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, phone, scratch } from "./harness.js";
import { chooseFile, clickMap, dragOnMap, eventually, onScreen, press, startServer, visit } from "./office.js";

/** @typedef {import("playwright-core").Page} Page */

const shop = `# The shop.
name: Shop
noise_dbm: -90   # the page has no field for this

floors:
  - name: ground
    walls:
      - {material: brick, points: [[0, 0], [20, 0], [20, 10], [0, 10], [0, 0]]}
      - {material: metal, points: [[10, 0], [10, 10]]} # the cold store
aps:
  - {name: till, at: [3, 5]} # under the counter
`;

/** @type {(name: string) => string} */
const read = (name) => readFileSync(join(scratch, name), "utf8");

/** @type {(t: import("node:test").TestContext, name: string) => Promise<string>} */
function serveShop(t, name) {
  writeFileSync(join(scratch, name), shop);
  return startServer(t, "serve", name);
}

/** @type {(page: Page) => Promise<void>} */
async function save(page) {
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByText("Saved", { exact: true }).waitFor();
}

/** @type {(page: Page, place: [number, number]) => Promise<string>} */
async function colourAt(page, place) {
  return page.evaluate(([x, y]) => {
    const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
    const { left, top } = canvas.getBoundingClientRect();
    const probe = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(1, 1).getContext("2d"));
    probe.drawImage(canvas, Math.round(left - x), Math.round(top - y));
    return String(probe.getImageData(0, 0, 1, 1).data);
  }, await onScreen(page, place));
}

test("edits keep the file's comments, and another editor's change", async (t) => {
  const page = await visit(t, await serveShop(t, "shop.yaml"));
  await page.getByText("estimated").waitFor();
  const excellent = await colourAt(page, [4.5, 7.5]);
  assert.notEqual(await colourAt(page, [15.5, 7.5]), excellent);
  await dragOnMap(page, [3, 5], [17, 5]);
  await eventually(async () => assert.equal(await colourAt(page, [15.5, 7.5]), excellent, "the signal follows the AP"));

  await press(page, "Walls");
  await clickMap(page, [10, 3]);
  await page.keyboard.press("Delete");
  await page.getByRole("button", { name: "Undo" }).click();
  await page.getByRole("button", { name: "Redo" }).click();
  await page.keyboard.press("Control+z");
  await clickMap(page, [10, 3]);
  await page.getByLabel("Made of").selectOption("glass");
  await dragOnMap(page, [10, 10], [19.9, 9.9]);

  await page.reload();
  await page.getByText("Your unsaved changes are back").waitFor();
  appendFileSync(join(scratch, "shop.yaml"), "  - {name: office, at: [1, 9]} # typed meanwhile\n");
  const theirs = read("shop.yaml");
  await page.getByText("now combined with yours").waitFor();
  await save(page);
  const moved = read("shop.yaml").replace(/at: \[(17|17\.0\d|16\.9\d), 5\]/, "at: [3, 5]");
  assert.equal(moved, theirs.replace("metal, points: [[10, 0], [10, 10]]", "glass, points: [[10, 0], [20, 10]]"));
  assert.equal(read("shop.yaml.bak"), theirs);

  // Both move one AP, and each changes the walls of a floor that has no name.
  /** @type {(x: number, ...walls: string[]) => object} */
  const version = (x, ...walls) => ({ aps: [{ name: "till", at: [x, 5] }], floors: [{ walls: walls.map((material) => ({ material })) }] });
  const merged = await page.evaluate(async ([module, ...versions]) => {
    const [{ merge }, clashes] = [await import(String(module)), /** @type {string[]} */ ([])];
    return { site: merge(...versions, clashes), clashes };
  }, ["./assets/site/merge.js", version(1, "brick", "wood"), version(2, "brick", "wood", "glass"), version(3, "brick")]);
  assert.deepEqual(merged, { site: version(3, "brick", "glass"), clashes: ["till"] });
});

test("areas, floors and a drawing's layers", async (t) => {
  const page = await visit(t, await serveShop(t, "floors.yaml"));
  await page.getByText("Limit where new APs may go").click();
  for (const tool of ["Draw a WiFi area", "Draw a mounting area"]) {
    await press(page, tool);
    await dragOnMap(page, [0.1, 0.1], [9.9, 9.9]);
  }
  await press(page, "Draw a no-go area");
  await clickMap(page, [10, 0], [20, 0], [20, 10], [10, 0]);

  await press(page, "Floor plan");
  await press(page, "Add a floor");
  /** @type {(layer: string, ...ends: number[]) => string} */
  const line = (layer, ...ends) => `0\nLINE\n8\n${layer}\n` + [10, 20, 11, 21].map((code, i) => `${code}\n${ends[i]}\n`).join("");
  const dxf = `0\nSECTION\n2\nENTITIES\n${line("A-WALL", 0, 0, 2000, 0)}${line("<b>Glazing", 0, 0, 0, 1000)}${line("DESKS", 300, 300, 900, 300)}0\nENDSEC\n0\nEOF\n`;
  await chooseFile(page, "Import a file", { name: "upstairs.dxf", mimeType: "image/vnd.dxf", buffer: Buffer.from(dxf) });
  await page.getByRole("checkbox", { name: "<b>Glazing" }).check();
  await page.getByLabel("Material of <b>Glazing").selectOption("glass");
  await page.getByLabel("Units of the drawing").selectOption("cm");
  await checkAccessible(page);
  await page.getByRole("button", { name: "Import", exact: true }).click();
  await press(page, "Add its walls to this floor");
  await page.getByLabel("Floor", { exact: true }).selectOption("ground");
  await page.getByLabel("Name of this floor").fill("street");
  await save(page);

  const site = read("floors.yaml");
  for (const part of [
    "{name: till, floor: street, at: [3, 5]} # under the counter",
    "{name: area, floor: street, polygon: [[0, 0], [10, 0], [10, 10], [0, 10]]}",
    "{name: ceiling, floor: street, cost: 100, polygon: [[0, 0], [10, 0], [10, 10], [0, 10]]}",
    "{name: no-go, floor: street, polygon: [[10, 0], [20, 0], [20, 10]]}",
  ]) assert(site.includes(part), `${part} is not in\n${site}`);
  const upstairs = site.slice(site.indexOf("floor 1"), site.indexOf("aps:"));
  assert.equal(upstairs.match(/points/g)?.length, 2, upstairs);
  assert.match(upstairs, /material: glass, points: .*\[0, 10\]/);
});

test("a phone signs in, pinches, types a level and marks a dead spot out of range", async (t) => {
  const address = await serveShop(t, "walk.yaml");
  const { code } = await (await fetch(address + "web/pairing", { method: "POST", body: `{"base": "http://proxy.example/"}` })).json(); // Its code is good here too.
  const page = await visit(t, `${address}pair#${code}`, phone);
  await page.getByText("Tap the map where you stand").waitFor();
  assert.equal((await page.context().cookies()).length, 1);

  await page.touchscreen.tap(...(await onScreen(page, [6, 3])));
  await page.getByLabel("Level (dBm)").fill("58");
  await press(page, "Add the point");
  await page.getByText("−58 dBm").waitFor();

  // Requests are made to fail in the page, since the browser would log a real failure as an error.
  await page.evaluate(() => Object.assign(window, { inRange: fetch, fetch: () => Promise.reject(new TypeError()) }) && null);
  await page.touchscreen.tap(...(await onScreen(page, [18, 8])));
  await press(page, "No signal");
  await page.getByText("1 to send when back in range").waitFor();
  assert.doesNotMatch(read("walk.walk.csv"), /none/);
  await page.evaluate("window.fetch = inRange, dispatchEvent(new Event('online'))");
  await page.getByText("2 points").waitFor();
  assert.match(read("walk.walk.csv"), /,-58\n.*,none\n$/);

  const width = async () => (await onScreen(page, [10, 0]))[0] - (await onScreen(page, [0, 0]))[0];
  const [before, touch] = [await width(), await page.context().newCDPSession(page)];
  for (const [type, apart] of /** @type {const} */ ([["touchStart", 40], ["touchMove", 60], ["touchMove", 80]])) {
    await touch.send("Input.dispatchTouchEvent", { type, touchPoints: [-1, 1].map((side) => ({ x: 180 + side * apart, y: 250 })) });
  }
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await eventually(async () => assert.equal(((await width()) / before).toFixed(1), "2.0"));
});

test("the kind of place and the country are asked for, and reach the plan", async (t) => {
  const page = await visit(t, await serveShop(t, "place.yaml"));
  await press(page, "Where you need WiFi");
  await page.getByLabel("Kind of place").selectOption("Hotel");
  await page.getByLabel("Country").selectOption("Norway");
  await checkAccessible(page);
  await save(page);
  assert.match(read("place.yaml"), /^use: hotel$/m);
  assert.match(read("place.yaml"), /^country: "?NO"?$/m);
  await press(page, /^Next/);
  await press(page, "Make a plan");
  await page.getByRole("link", { name: "Open the report" }).click();
  await page.frameLocator("iframe").getByText(/The use "hotel" assumes/).waitFor({ state: "attached" });
});
