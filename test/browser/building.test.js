// Getting the building right: its scale, its walls, and how far it reaches.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, phone, scratch } from "./harness.js";
import { chooseFile, clickMap, dragOnMap, floorPlan, onScreen, press, startServer, visit } from "./office.js";

/** @import { Page } from "playwright-core" */
/** @import { Point } from "./office.js" */
/** @import { Site } from "../../internal/web/assets/types.js" */

/** @type {(page: Page) => Promise<Site>} */
async function saved(page) {
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByText("Saved", { exact: true }).waitFor();
  return (await (await fetch(new URL("web/site", page.url()))).json()).document;
}

/** @type {(page: Page, step: string, state: "done"|"in doubt") => Promise<void>} */
const stepIs = (page, step, state) => page.getByRole("button", { name: new RegExp(`^(\\d )?${step}.*\\(${state}\\)$`) }).waitFor();

/** @type {(site: Site, zone?: number) => string[]} */
const cornersOf = (site, zone = 0) => site.zones?.[zone].polygon?.map(String).sort() ?? [];

test("a strange scale is questioned, the unit is kept, and suggestions are left out by box", async (t) => {
  const page = await visit(t, await startServer(t, "serve", "scale.yaml"));
  await chooseFile(page, "Choose a picture", await floorPlan(page));
  await page.getByText("Click one end").waitFor();
  await clickMap(page, [1.5, 0.675], [28.5, 0.675]);
  for (const [length, answer] of [["36 by 22", "is not a length"], ["36 cm", "smaller than a room"], ["3600", "very large for a building"]]) {
    await page.getByLabel("Real length").fill(length);
    await press(page, "Set the scale");
    await page.getByText(answer).waitFor();
  }
  await checkAccessible(page);
  await press(page, "I meant 3600 cm");
  await page.getByRole("button", { name: /The picture is (399|400)\d cm by (259|260)\d cm \(done\)/ }).waitFor();

  await press(page, "Find walls for me");
  const accept = page.getByRole("button", { name: /^Accept/ });
  const offered = parseInt((await accept.innerText()).replace("Accept", ""));
  // The box holds the wall between two rooms, and cuts the two long walls that it joins.
  for (const left of [offered - 1, offered, offered - 1]) {
    await dragOnMap(page, [7, 14.5], [9, 24.5]);
    assert.equal(await accept.innerText(), `Accept ${left} walls`);
  }
  await checkAccessible(page);
  await accept.click();
  await stepIs(page, "Walls", "done");

  await press(page, /^Scale/);
  await page.getByLabel("Show lengths in").selectOption("ft");
  await press(page, /^Walls/);
  await clickMap(page, [14, 20]);
  assert.match(await page.getByLabel("Selection").getByRole("heading").innerText(), /^Wall (29|30) ft/);
  await page.getByLabel("Height").fill(`7'6"`);
  const site = await saved(page);
  assert.equal(await page.getByLabel("Height").inputValue(), "7 ft 6 in");
  assert.match(await page.locator("#ruler").innerText(), /^\d0 ft$/);
  assert.equal(site.show_lengths_in, "ft");
  const walls = site.floors[0].walls ?? [];
  assert.deepEqual(walls.flatMap(({ height_m }) => height_m ?? []), [2.286]);
  assert(!walls.some(({ points }) => points?.every(([x]) => Math.abs(x - 8) < 0.3)), "the wall that was left out is in the file");
});

test("the picture itself shows up feet taken for metres, and rooms with no walls", async (t) => {
  const page = await visit(t, await startServer(t, "serve", "half.yaml"));
  await chooseFile(page, "Choose a picture", await floorPlan(page));
  await page.getByText("Click one end").waitFor();
  await clickMap(page, [1.5, 0.675], [28.5, 0.675]);
  await page.getByLabel("Real length").fill("118");
  await press(page, "Set the scale");
  await stepIs(page, "Scale", "in doubt");
  await press(page, "Set the scale again");
  await clickMap(page, ...[2, 38].map((x) => /** @type {Point} */ ([x * 3.278, 3])));
  await page.getByLabel("Real length").fill("118'");
  await press(page, /^Set the scale$/);
  await stepIs(page, "Scale", "done");

  await clickMap(page, [2, 2], [26, 2], [26, 24], [2, 24], [2, 2]);
  await page.getByText("Rooms in the picture seem to be left out").waitFor();
  await press(page, "Where you need WiFi");
  await press(page, /^The whole floor/);
  await press(page, /^Next/);
  await page.getByText("The plan may be wrong").waitFor();
  await press(page, "Look at that step");
  await press(page, "Draw walls");
  await clickMap(page, [26, 2], [38, 2], [38, 24], [26, 24], [26, 24]);
  await stepIs(page, "Walls", "done");
  await page.getByText(/followed the walls, from 5,\d+ sq ft to 8,\d+ sq ft/).waitFor();
});

test("an import's checks come first", async (t) => {
  const page = await visit(t, await startServer(t, "serve", "import.yaml"));
  // A house drawn in millimetres, and taken for metres.
  const corners = [[0, 0], [11000, 0], [11000, 8000], [0, 8000], [0, 0]];
  const lines = corners.slice(1).map(([x, y], i) => `0\nLINE\n8\nA-WALL\n10\n${corners[i][0]}\n20\n${corners[i][1]}\n11\n${x}\n21\n${y}\n`);
  const dxf = `0\nSECTION\n2\nENTITIES\n${lines.join("")}0\nENDSEC\n0\nEOF\n`;
  await chooseFile(page, "Import a file", { name: "house.dxf", mimeType: "image/vnd.dxf", buffer: Buffer.from(dxf) });
  await page.getByLabel("Units of the drawing").selectOption("m");
  await page.getByRole("button", { name: "Import", exact: true }).click();
  assert.match(await page.getByRole("dialog", { name: "Read from DXF" }).locator(".notice").first().innerText(), /^Check this first/);
  await checkAccessible(page);
  await press(page, "Use it anyway");
  await stepIs(page, "Scale", "in doubt");
});

test("the whole floor follows the walls, and what is left out has no tick", async (t) => {
  writeFileSync(join(scratch, "ell.yaml"), `floors:
  - name: ground
    walls:
      - {material: brick, points: [[0, 0], [20, 0], [20, 8], [10, 8], [10, 16], [0, 16], [0, 0]]}
  - name: upstairs
    walls:
      - {material: brick, points: [[0, 0], [20, 0], [20, 16]]}
`);
  const page = await visit(t, await startServer(t, "serve", "ell.yaml"));
  await press(page, "Where you need WiFi");
  await press(page, /^The whole floor/);
  await page.getByText("“upstairs” is left out").first().waitFor();
  await stepIs(page, "Where you need WiFi", "in doubt");
  await checkAccessible(page);
  assert.deepEqual(cornersOf(await saved(page)), ["0,0", "0,16", "10,16", "10,8", "20,0", "20,8"]);
  assert.equal(await page.getByText("upstairs").locator("visible=true").count(), 1, "it is said once");

  // One Undo takes back both the corner and the area that followed it.
  await press(page, /^Walls/);
  await clickMap(page, [10, 12]);
  await dragOnMap(page, [10, 8], [20, 16]);
  await page.getByText("followed the walls, from 240 m² to 320 m²").waitFor();
  await page.keyboard.press("Control+z");
  await page.getByText("Saved", { exact: true }).waitFor();

  // It still follows in a new visit, and across a door and a window.
  await page.reload();
  await press(page, /^Walls/);
  await press(page, /^Door/);
  await clickMap(page, [5, 0]);
  await press(page, /^Window/);
  await dragOnMap(page, [0, 4], [0, 7]);
  await press(page, "Draw walls");
  await clickMap(page, [10, 16], [20, 16], [20, 8], [20, 8]);
  let site = await saved(page);
  assert.deepEqual(cornersOf(site).map((corner) => String(corner.split(",").map((m) => Math.round(+m)))), ["0,0", "0,16", "20,0", "20,16"]);
  const openings = site.floors[0].walls?.filter(({ name }) => name).map(({ name, material, points = [] }) =>
    [name, material, Math.hypot(points[0][0] - points[1][0], points[0][1] - points[1][1]).toFixed(1)]);
  assert.deepEqual(openings, [["door", "wood", "0.9"], ["window", "glass", "3.0"]]);

  await press(page, "Where you need WiFi");
  await press(page, "Cover all of it");
  await page.getByText("The walls enclose nothing").first().waitFor();
  await stepIs(page, "Walls", "in doubt");
  await press(page, "Where you need WiFi");
  assert.equal(await page.getByRole("button", { name: /^The whole floor/ }).count(), 0);
  await press(page, "Go to the walls");
  await press(page, "Draw walls");
  await clickMap(page, [20, 16], [0, 16]);
  const corner = await onScreen(page, [0, 0]);
  await page.locator("#notices").evaluate((notices) => (notices.style.height = "60px"));
  assert.deepEqual((await onScreen(page, [0, 0])).map(Math.round), corner.map(Math.round), "a notice moves the map while a wall is drawn");
  await clickMap(page, [0, 0], [0, 0]);
  await stepIs(page, "Walls", "done");

  await press(page, "Where you need WiFi");
  await press(page, "Draw a WiFi area");
  await dragOnMap(page, [0, 0], [10, 16]);
  await page.getByText("About 160 m² of this floor is left out").waitFor();
  await press(page, "It needs no WiFi");
  await stepIs(page, "Where you need WiFi", "done");
  await dragOnMap(page, [5, 8], [2, 8]);
  await page.getByText("“area” reaches outside the walls").waitFor();
  site = await saved(page);
  assert.equal(site.zones?.length, 2);
});

/**
 * A PDF with a black square on each page, and no cross-reference table, which readers rebuild.
 * @param {Point[]} sizes
 */
function pdfOf(...sizes) {
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Count ${sizes.length}/Kids[${sizes.map((_, i) => `${i + 4} 0 R`).join(" ")}]>>`,
    "<</Length 16>>stream\n10 10 50 50 re f\nendstream",
    ...sizes.map((size) => `<</Type/Page/Parent 2 0 R/MediaBox[0 0 ${size.join(" ")}]/Contents 3 0 R>>`),
  ];
  return Buffer.from(`%PDF-1.4\n${objects.map((object, i) => `${i + 1} 0 obj\n${object}\nendobj\n`).join("")}trailer\n<</Root 1 0 R>>\n%%EOF\n`);
}

for (const browser of /** @type {const} */ (["Chromium", "Firefox"])) {
  test(`a page of a PDF is chosen, and an SVG needs no size, in ${browser}`, async (t) => {
    const page = await visit(t, await startServer(t, "serve", browser + ".yaml"), { viewport: phone.viewport, browser });
    await chooseFile(page, "Load a picture", { name: "plans.pdf", mimeType: "application/pdf", buffer: pdfOf([300, 300], [400, 100]) });
    await page.getByRole("dialog").getByRole("button", { name: "Next" }).click();
    await page.getByAltText("Page 2 of plans.pdf").waitFor();
    await checkAccessible(page);
    await press(page, "Use this page");
    // The page is 400 points wide, which is 141 mm.
    await page.getByLabel("the scale printed on it").pressSequentially("1:100\n");
    await page.getByText("That makes the picture 14.1 m by 3.53 m").waitFor();

    await press(page, /^Picture/);
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="100%" viewBox="0 0 30 10"><path d="M1 1h28v8H1z"/></svg>`;
    await chooseFile(page, "Replace picture", { name: "plan.svg", mimeType: "image/svg+xml", buffer: Buffer.from(svg) });
    await page.getByText("Click one end").waitFor();
    await clickMap(page, [0, 1], [30, 1]);
    await page.getByLabel("Real length").fill("60");
    await page.getByText(/That makes the picture (59|60)\S* m by (20|19\.9)/).waitFor();
  });
}
