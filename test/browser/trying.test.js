// Trying things: the plan's suggestions, its costs, the map's layers, doubts, and a phone under `serve`.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, desktop, phone, scratch } from "./harness.js";
import { chooseFile, dragOnMap, eventually, onScreen, press, startServer, visit } from "./office.js";

/** @import { Page } from "playwright-core" */

const building = `version: 1
floors:
  - name: ground
    walls:
      - {material: brick, points: [[0, 0], [24, 0], [24, 9], [0, 9], [0, 0]]}
      - {material: concrete, points: [[8, 0], [8, 9]]}
      - {material: concrete, points: [[16, 0], [16, 9]]}
zones: [{name: flat, polygon: [[0, 0], [24, 0], [24, 9], [0, 9]]}]
`;

/** @type {(t: import("node:test").TestContext, file: string, rest: string) => Promise<{address: string, page: Page, saved(): string}>} */
async function serve(t, file, rest) {
  writeFileSync(join(scratch, file), building + rest);
  const address = await startServer(t, "serve", file);
  return { address, page: await visit(t, address), saved: () => readFileSync(join(scratch, file), "utf8") };
}

/** @type {(field: import("playwright-core").Locator, text: string) => Promise<void>} */
const enter = (field, text) => field.fill(text).then(() => field.press("Enter"));

/** Plans, and gives the report. @type {(page: Page) => Promise<any>} */
async function plan(page) {
  await press(page, /make a plan/i);
  await page.getByRole("link", { name: "Open the report" }).waitFor({ timeout: 60_000 });
  return (await page.request.get(new URL("api/v1/reports/latest", page.url()).href)).json();
}

/** The cost, the chance and the coverage, once they are up to date. @param {Page} page */
async function figures(page) {
  await page.locator("[aria-busy=false] .figures").waitFor();
  return (await page.locator(".figures b").allInnerTexts()).map((text) => parseFloat(text.replace(",", "").replace("<1", "0")));
}

/** @type {(page: Page, at: [number, number], wanted: RegExp) => Promise<void>} */
async function expectReading(page, at, wanted) {
  await page.mouse.move(...(await onScreen(page, at)));
  await eventually(async () => assert.match(await page.locator("#readout:visible").innerText(), wanted));
}

test("a suggestion is dragged, priced and adopted", async (t) => {
  const { page, saved } = await serve(t, "buy.yaml", "use: home\naps: [{name: router, at: [4, 4], fixed: true}]");
  const report = await plan(page);
  const { aps, cost, chance, expected_coverage } = report.front[report.recommended];
  const planned = await figures(page);
  assert.deepEqual(planned, [cost, Math.round(100 * chance), Math.floor(100 * expected_coverage.mean + 1e-9)]);
  await checkAccessible(page);

  // Any edit has the server judge the suggestions afresh, and it must agree with the report.
  await enter(page.getByLabel("Currency"), "EUR");
  await page.getByText("The last plan").waitFor();
  assert.deepEqual(await figures(page), planned);

  const last = aps.at(-1);
  await expectReading(page, [22, 4], /from new-/);
  await dragOnMap(page, last.at, [2, 7]);
  const heaped = await figures(page);
  assert(heaped[1] < planned[1] - 30 && heaped[2] < planned[2], `${heaped} after ${planned}`);
  await expectReading(page, [1, 8], new RegExp("from " + last.name));
  await dragOnMap(page, [2, 7], [12, 10.2]);
  await page.getByText("outside the places where a new AP may go").waitFor();
  await checkAccessible(page);
  await press(page, "Put them back");
  assert.deepEqual(await figures(page), planned);

  // The keyboard's first stop on the map is a suggestion.
  await page.keyboard.press("Tab");
  await page.locator("#map").focus();
  for (const key of ["n", "Space", "Shift+ArrowLeft", "Shift+ArrowLeft", "Space"]) await page.keyboard.press(key);
  await page.getByRole("button", { name: "Put them back" }).press("Enter");

  await enter(page.getByLabel("Installing one"), "30");
  assert.equal((await figures(page))[0], cost - 70 * aps.length);
  await enter(page.getByLabel("Budget"), "10");
  await page.getByText("over the budget of 10 EUR").waitFor();
  await enter(page.getByLabel("Budget"), "900");

  await press(page, "Adopt new-1");
  await page.getByRole("button", { name: "Adopt new-1" }).waitFor({ state: "detached" });
  assert.deepEqual(await figures(page), [cost - 70 * aps.length - aps[0].hardware_cost - 30, planned[1], planned[2]]);
  await press(page, "Undo");
  await press(page, "Adopt new-1");
  await page.getByRole("button", { name: "Adopt new-1" }).waitFor({ state: "detached" });
  await page.getByLabel("Where cables reach").selectOption("mesh");
  const next = await plan(page);
  for (const line of [/currency: EUR/, /install_cost: 30/, /budget: 900/, /mesh_anywhere: true/, /name: added AP/]) assert.match(saved(), line);
  for (const ap of next.front.at(-1).aps) assert.deepEqual([ap.install_cost, ap.backhaul.kind], [30, "mesh"]);
});

test("a suggested move is adopted on a phone", async (t) => {
  const { address, saved } = await serve(t, "move.yaml", "aps: [{name: a, at: [1, 1]}, {name: b, at: [2, 1]}, {name: c, at: [3, 1]}]");
  const page = await visit(t, address, phone);
  const { advice, advised } = await plan(page);
  if (!advised) await page.getByLabel("Way to try").selectOption("1");
  assert.equal((await figures(page))[1], Math.round(100 * advice[0].chance));
  await page.touchscreen.tap(...(await onScreen(page, [12, 8])));
  await page.locator("#readout").getByText("dBm from").waitFor();
  await checkAccessible(page);
  await press(page, "Adopt Move " + advice[0].ap);
  assert.equal((await figures(page))[1], Math.round(100 * advice[0].chance));
  await press(page, /^Save$/);
  await eventually(() => assert(saved().includes(`name: ${advice[0].ap}, at: [${advice[0].to.at.join(", ")}]`), saved()));
});

test("each layer has a legend and a readout, which follow an AP's settings", async (t) => {
  writeFileSync(join(scratch, "layers.walk.csv"), "ap,floor,x_m,y_m,rssi_dbm\nwest,ground,6,7,-58\n");
  const { address, page, saved } = await serve(t, "layers.yaml", "aps: [{name: west, at: [4, 4]}, {name: mid, at: [12, 4], radios: [{band: 5, frequency_mhz: 5180}]}]");
  const layer = page.getByLabel("Map layer");
  /** @type {[string, RegExp][]} */
  const readings = [
    ["Signal", /Excellent[^]*−\d\d dBm from west/], ["The way back", /dBm at west/], ["Bit rate", /143 Mbit\/s from west/], ["Second AP", /dBm from mid/],
    ["Uncertainty", /±10 dB/], ["Measured", /−58 dBm measured through west/], ["Interference", /no channel is set/],
  ];
  for (const [label, wanted] of readings) {
    await layer.selectOption({ label });
    await expectReading(page, [6, 7], wanted);
  }
  await page.getByText("1 AP with no channel set is left out").waitFor();

  await page.mouse.click(...(await onScreen(page, [4, 4])));
  const radio = page.getByRole("group", { name: "5 GHz radio" });
  await radio.getByLabel("Channel").selectOption({ label: "40" });
  await expectReading(page, [6, 7], /Shared[^]*channel 40/);
  await radio.getByLabel("Channel").selectOption({ label: "100" });
  await expectReading(page, [6, 7], /Clear/);
  await layer.selectOption({ label: "Signal" });
  await page.getByLabel("Model").selectOption({ label: "Cudy AP3000 v1" });
  await enter(radio.getByLabel("Power"), "-20");
  await expectReading(page, [6, 7], /from mid/);
  await checkAccessible(page);
  await press(page, /^Save$/);
  await eventually(() => assert.match(saved(), /hardware: cudy-ap3000[^]*band: 2.4[^]*frequency_mhz: 5500[^]*tx_power_dbm: -20/));

  const dark = await visit(t, address, { ...desktop, colorScheme: "dark" });
  await dark.getByText("estimated").waitFor();
  await dark.keyboard.press("Tab");
  await dark.locator("#map").focus();
  await dark.keyboard.press("ArrowUp");
  await dark.locator("#readout").getByText("dBm from mid").waitFor();
  await dark.locator("#spoken").getByText("dBm from mid").waitFor();
  await checkAccessible(dark);
});

test("a doubt stands at the top until it is mended", async (t) => {
  const { page } = await serve(t, "doubt.yaml", "aps: [{name: router, at: [4, 4], height_m: 250}]");
  const check = page.locator("#notices").getByText("Check:");
  await check.waitFor();
  await checkAccessible(page);
  await page.mouse.click(...(await onScreen(page, [4, 4])));
  await enter(page.getByLabel("Height"), "250 cm");
  await check.waitFor({ state: "detached" });

  await press(page, /^Save$/);
  await page.getByRole("link", { name: "Survey" }).click();
  await chooseFile(page, "Load a survey", { name: "walk.csv", mimeType: "text/csv", buffer: Buffer.from("ap,x_m,y_m,signal_percent\nrouter,6,5,90\nrouter,12,5,50") });
  await press(page, "Keep them");
  await page.reload();
  await page.locator("#notices").getByText("In walk.csv").waitFor();
  await press(page, "Remove every point");
  await press(page, "Remove all");
  await check.waitFor({ state: "detached" });
});

test("a phone is let in on request, and shut out again", async (t) => {
  const { address, page } = await serve(t, "phone.yaml", "aps: [{name: router, at: [4, 4]}]");
  const listening = async () => (await (await page.request.get(address + "web/state")).json()).phones;
  assert.equal(await listening(), undefined);
  const trial = await page.request.post(address + "web/pairing", { data: {} });
  if ((await trial.text()).includes("no private network")) return t.skip("this machine has no private address");
  await page.request.delete(address + "web/pairing");

  await page.getByRole("link", { name: "Survey" }).click();
  await press(page, "Use a phone");
  const dialog = page.getByRole("dialog");
  await dialog.getByText("now listens on your network").waitFor();
  await checkAccessible(page);
  const walker = await visit(t, await dialog.locator("b").innerText(), phone);
  await walker.getByLabel("The code").fill(await dialog.locator("code").innerText());
  await press(walker, "Sign in");
  await walker.getByText("Tap the map where you stand").waitFor();
  await walker.close();

  await page.keyboard.press("Escape");
  await page.locator("#notices").getByText(await listening()).waitFor();
  await press(page, "Stop phones");
  await page.getByText("Only this computer").waitFor();
  assert.equal(await listening(), undefined);
});
