// Real floor plans, taken to a plan with no correction of what the page suggests.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { root } from "./harness.js";
import { chooseFile, clickMap, press, startServer, visit } from "./office.js";

/** @import { Point } from "./office.js" */

const folder = join(root, "..", "shared", "cases", "pictures");

/**
 * Model-labelled by eye, and with no help from apscout: the outer face of each building, without porches and terraces.
 * Places are pixels from the top left, with the picture shown at `size`. The lengths of furnished.png and grey-walls.svg are guesses.
 * @type {{file: string, size: Point, ruler: string, length: string, router: string, indoors: string}[]}
 */
const plans = [
  { file: "house.png", size: [1232, 956], ruler: "140,951 1037,951", length: "12 m", router: "200,900", indoors: "404,18 1038,18 1038,955 139,955 139,347 404,347" },
  {
    file: "thick-walls.jpg", size: [484, 600], ruler: "70,395 286,395", length: `23'3"`, router: "100,110",
    indoors: "50,100 78,74 300,74 300,146 417,146 417,248 390,248 390,285 415,285 415,329 482,329 482,442 328,442 328,431 272,431 246,454 196,454 170,431 57,431 57,280 50,280",
  },
  {
    file: "flat.jpg", size: [395, 600], ruler: "218,188 360,188", length: "4,53 m", router: "120,440",
    indoors: "28,142 322,142 370,185 318,418 176,418 168,450 168,481 77,481 77,423 37,423 37,375 28,375",
  },
  {
    file: "furnished.png", size: [685, 511], ruler: "20,300 668,300", length: "98 ft", router: "180,360",
    indoors: "20,260 138,260 138,198 257,198 257,180 355,180 355,134 470,134 470,180 563,180 563,198 668,198 668,418 466,418 466,432 355,432 355,416 220,416 220,432 144,432 144,399 20,399",
  },
  {
    file: "skewed-scan.png", size: [884, 772], ruler: "56,40 49,730", length: "1375 cm", router: "150,170",
    indoors: "88,40 363,44 361,184 696,187 696,254 833,254 833,190 876,190 872,740 370,738 370,648 176,646 176,563 82,562",
  },
  {
    file: "grey-walls.svg", size: [840, 688], ruler: "44,646 736,646", length: "19500 mm", router: "100,600",
    indoors: "42,252 174,252 174,180 354,180 354,252 554,252 554,16 778,16 778,364 826,364 826,456 810,456 810,552 738,552 738,652 42,652",
  },
  {
    file: "hatched.pdf", size: [1400, 850], ruler: "346,795 1185,795", length: "60 m", router: "385,750",
    indoors: "260,106 493,105 493,160 950,157 950,103 1184,102 1184,418 1199,418 1199,495 1185,495 1185,796 346,796 346,520 368,520 368,396 261,396",
  },
];

/** @type {(polygon: Point[], p: Point) => boolean} By the sum of angles, which is not how the product does it. */
function encloses(polygon, [x, y]) {
  const turns = polygon.map((a, i) => {
    const [[ax, ay], [bx, by]] = [a, polygon[(i + 1) % polygon.length]].map((p) => [p[0] - x, p[1] - y]);
    return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  });
  return Math.abs(turns.reduce((sum, turn) => sum + turn)) > Math.PI;
}

for (const { file, size: [width, height], ruler, length, router, indoors } of plans) {
  test(`${file} is planned with every AP indoors`, { skip: !existsSync(folder) && "../shared is absent" }, async (t) => {
    const address = await startServer(t, "serve", file + ".yaml", "--time-limit", "3s");
    const get = async (/** @type {string} */ path) => (await fetch(address + path)).json();
    const page = await visit(t, address);
    /** @type {(pixels: string) => Promise<Point[]>} */
    const onPlan = async (pixels) => {
      const widthM = await page.evaluate(`Promise.all([import("./assets/state.js"), import("./assets/map/sheet.js")])
        .then(([{ app }, { pictureBox }]) => pictureBox(app.site.floors[0].image)[1][0])`);
      return pixels.split(" ").map((pair) => pair.split(",").map(Number)).map(([x, y]) => [(x * Number(widthM)) / width, ((height - y) * Number(widthM)) / width]);
    };

    await chooseFile(page, "Choose a picture", join(folder, file));
    await page.getByText("Click one end").waitFor();
    await clickMap(page, ...(await onPlan(ruler)));
    await page.getByLabel("Real length").fill(length);
    await press(page, "Set the scale");
    await press(page, "Find walls for me");
    await press(page, /^Accept/);
    await press(page, "Where you need WiFi");
    await press(page, /^The whole floor/);
    // A strong signal, so that one AP in the middle is seldom enough.
    await page.getByLabel("Good enough for").selectOption("-60");
    await press(page, /^Next/);
    await press(page, "Save and make a plan");
    await page.getByRole("link", { name: "Open the report" }).waitFor({ timeout: 60_000 });
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${file}.png`) });
    /** @type {{at: Point}[]} */
    const aps = (await get("web/state")).plan.report.options[0].aps;

    await page.getByRole("button", { name: /^Walls.*\(done\)/ }).waitFor();
    assert.deepEqual(await page.locator(".doubted").allInnerTexts(), [], "a sound plan is doubted");

    // A survey needs an AP to measure.
    await press(page, "Your access points");
    await press(page, "Add an access point");
    await clickMap(page, ...(await onPlan(router)));
    await press(page, /^Save$/);
    await page.getByText("Saved", { exact: true }).waitFor();

    const building = await onPlan(indoors);
    /** @type {[{at: Point}[], {polygon: Point[]}[]]} */
    const [spots, zones] = [(await get("web/walk")).next, (await get("web/site")).document.zones];
    assert(aps.length > 0 && spots.length > 0, "there is nothing to judge");
    assert.deepEqual([...aps, ...spots].filter(({ at }) => !encloses(building, at)), [], "APs or survey spots are outdoors");

    const grid = await onPlan(Array.from({ length: 6400 }, (_, i) => [((i % 80) + 0.5) * width / 80, (Math.floor(i / 80) + 0.5) * height / 80]).join(" "));
    const [inside, planned] = [grid.filter((p) => encloses(building, p)), grid.filter((p) => zones.some(({ polygon }) => encloses(polygon, p)))];
    const both = planned.filter((p) => encloses(building, p)).length;
    const [covered, spilt] = [both / inside.length, 1 - both / planned.length];
    t.diagnostic(`${aps.length} new APs; the area holds ${(100 * covered).toFixed(0)}% of the building, and ${(100 * spilt).toFixed(0)}% of it is outdoors`);
    // The label goes round the walls, and an area along their middles.
    assert(covered > 0.85, "rooms are left out");
    assert(spilt < 0.05, "the area takes in the garden");
  });
}
