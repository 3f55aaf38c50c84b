// The report, made by the real binary and opened as a file.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { apscout, checkAccessible, desktop, download, open, phone, root, scratch } from "./harness.js";

/** @typedef {{cost: number, coverage: number, aps: {hardware: string}[]}} Plan */

const hostile = `'"></title></script><img src=//a.invalid onerror=alert(1)>`;
/** @param {number} left @param {number} right */
const strip = (left, right) => [[left, 0], [right, 0], [right, 20], [left, 20]];

// Every name that a user can give is hostile. The levels are made up.
writeFileSync(
  join(scratch, "site.json"),
  JSON.stringify({
    name: "site" + hostile,
    currency: "<b>",
    propagation: { exponent: 3 },
    materials: { ["brick" + hostile]: { loss_db: 12 } },
    hardware: [{ name: "=type" + hostile, cost: 100 }],
    floors: [
      {
        name: "floor" + hostile,
        walls: [15, 30, 45].map((x) => ({ name: "wall" + x + hostile, material: "brick" + hostile, points: [[x, 0], [x, 20]] })),
      },
    ],
    aps: [{ name: "ap" + hostile, at: [5, 10] }],
    zones: [
      { name: "zone" + hostile, polygon: strip(0, 40), demand_mbps: 50 },
      { name: "W".repeat(100), polygon: strip(40, 60) },
    ],
    candidates: [22, 37, 52].map((x) => ({ name: "spot" + x + hostile, at: [x, 10], cost: x })),
  }),
);
const ap = `"ap${hostile.replaceAll('"', '""')}"`;
const readings = [[9, -48], [13, -55], [18, -74], [22, -78], [27, -81]].map(([x, level]) => `${ap},${x},11,${level}`);
writeFileSync(join(scratch, "walk.csv"), ["ap,x_m,y_m,rssi_dbm", ...readings, "<img src=x onerror=alert(2)>,3,3,-50"].join("\n"));

/** @type {{recommended: number, front: Plan[]}} */
const { recommended, front } = JSON.parse(apscout("plan", "site.json", "--survey", "walk.csv", "--json", "--report", "report.html"));
const report = pathToFileURL(join(scratch, "report.html")).href;
const other = 1;
assert(recommended > other, "the site must need more than one AP");

/** @param {import("playwright-core").Page} page */
async function unfold(page) {
  for (const summary of await page.locator("#appendix > details:not([open]) > summary").elementHandles()) await summary.click();
}

/**
 * Checks that exactly one other plan is shown, with a pin for each of its APs.
 * @param {import("playwright-core").Page} page
 * @param {number} index
 */
async function expectPlan(page, index) {
  const shown = page.locator(".plan:visible");
  await page.locator(`#plan-${index}`).waitFor();
  assert.equal(await shown.count(), 1);
  assert.equal(await shown.locator(".pin.new").count(), front[index].aps.length);
  assert.equal(await shown.locator("tfoot td").textContent(), `${front[index].cost} <b>`);
}

test("choosing a point, a row or a link shows that plan", async (t) => {
  const page = await open(t, report);
  await page.getByText("Other plans").click();
  assert.equal(await page.locator(".plan:visible").count(), 0);
  await page.locator(`.point[data-plan="${other}"]`).click();
  await expectPlan(page, other);
  assert.equal(await page.locator("tr[aria-current]").getAttribute("data-plan"), String(other));

  await page.reload();
  await expectPlan(page, other);
  await page.locator(`tr[data-plan="${recommended}"] a`).click();
  assert.equal(await page.locator(".plan:visible").count(), 0);
  assert(page.url().endsWith("#answer"));
  await page.locator(`tr[data-plan="${other}"] a`).press("Enter");
  await expectPlan(page, other);
});

test("without JavaScript the answer shows, its links unfold the appendix, and plans can still be chosen", async (t) => {
  const page = await open(t, report, { ...desktop, javaScriptEnabled: false });
  assert.match(await page.locator("h1").innerText(), /^Add \d+ access point/);
  assert.equal(await page.locator("#answer .pin.new").count(), front[recommended].aps.length);
  assert.equal(await page.locator("button:visible").count(), 0);
  assert(!(await page.locator("#bill").isVisible()));
  await page.locator("#answer").getByText("Bill of materials").click();
  assert.equal(await page.locator("#bill tfoot td:visible").textContent(), `${front[recommended].cost} <b>`);
  await page.getByText("Other plans").click();
  await page.locator(`.point[data-plan="${other}"]`).click();
  await expectPlan(page, other);
});

test("hostile names stay text", async (t) => {
  const page = await open(t, report);
  await unfold(page);
  const text = await page.locator("body").innerText();
  for (const kind of ["site", "=type", "zone", "ap", "brick", "spot52"]) assert(text.includes(kind + hostile), kind + " is not shown");
  assert((await page.title()).startsWith("site" + hostile));
  assert.equal(await page.locator("img, [onerror]").count(), 0);
  assert.equal(await page.locator("script").count(), 1);
});

test("the bill of materials saves as CSV, with no formula", async (t) => {
  const page = await open(t, report);
  await page.locator("#answer").getByText("Bill of materials").click();
  const file = await download(page.locator("#bill").getByText("Download CSV"));
  assert.equal(file.name, "bill-of-materials.csv");
  assert.match(readFileSync(file.path, "utf8"), /^\ufeffitem,.*\n"'=type/);
});

test("a map saves as PNG, with its colours, hatching and pins", async (t) => {
  const page = await open(t, report + "#plan-" + other, { ...desktop, colorScheme: "dark" });
  const file = await download(page.locator(".plan:visible [data-planned] [data-export]"));
  assert.match(file.name, /^[\w-]+\.png$/);
  const shares = await page.evaluate(async (data) => {
    const image = new Image();
    image.src = "data:image/png;base64," + data;
    await image.decode();
    // The upper half is all title and map, so the legend's colours do not count.
    const [width, height] = [image.width, image.height >> 1];
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(width, height).getContext("2d"));
    pen.drawImage(image, 0, 0);
    const pixels = [...new Uint32Array(pen.getImageData(0, 0, width, height).data.buffer)];
    /** @param {(r: number, g: number, b: number) => boolean} matches */
    const share = (matches) => pixels.filter((p) => matches(p & 255, (p >> 8) & 255, (p >> 16) & 255)).length / pixels.length;
    return {
      excellent: share((r, g, b) => r === 0x5c && g === 0x9b && b === 0xd8),
      hatching: share((r, g) => r > 190 && g < 130),
      pin: share((r, g, b) => r === 0x3d && g === 0x35 && b === 0xc4),
    };
  }, readFileSync(file.path, "base64"));
  assert(shares.excellent > 0.01 && shares.hatching > 0.01 && shares.pin > 0, JSON.stringify(shares));
});

test("a map zooms without widening the page", async (t) => {
  const page = await open(t, report, phone);
  const figure = page.locator("#answer figure");
  const width = async () => (await figure.locator(".map").boundingBox())?.width ?? NaN;
  const before = await width();
  await figure.getByText("Zoom").click();
  assert((await width()) > 2 * before);
  await checkAccessible(page);
  await figure.getByText("Zoom").click();
  assert.equal(await width(), before);
});

test("the page is accessible on a desktop and a phone, light and dark", async (t) => {
  for (const options of [desktop, { ...phone, colorScheme: /** @type {const} */ ("dark") }]) {
    const page = await open(t, report + "#plan-" + other, options);
    await unfold(page);
    await checkAccessible(page);
  }
});

test("printing gives the answer and then all that is folded, in dark ink, with no script", async (t) => {
  const page = await open(t, report, { ...desktop, colorScheme: "dark", javaScriptEnabled: false });
  const pdf = join(scratch, "report.pdf");
  await page.pdf({ path: pdf });
  const [answer, ...appendix] = execFileSync("pdftotext", [pdf, "-"], { encoding: "utf8" }).split("\f");
  assert.match(answer, /Add \d+ access point[^]*Buy now/);
  assert.match(appendix.join(""), /Appendix[^]*Total[^]*uci commit[^]*Zone by zone[^]*Measured against predicted[^]*dBm measures signal/);
  assert.doesNotMatch(answer + appendix.join(""), /Download CSV/);
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).color), "rgb(22, 27, 38)");
});

/**
 * How far down the page something ends, in pixels.
 * @param {import("playwright-core").Page} page
 * @param {string} selector
 */
const bottom = (page, selector) => page.locator(selector).evaluate((element) => element.getBoundingClientRect().bottom);
const laptop = { viewport: { width: 1280, height: 800 } };

test("the demo's first screen is its whole answer, and says that it is simulated", async (t) => {
  apscout("demo", "--out", "demo");
  const address = pathToFileURL(join(scratch, "demo", "report.html")).href;
  const wide = await open(t, address, laptop);
  assert((await bottom(wide, "#answer")) <= 800);
  assert.equal(await wide.locator("details[open]:visible, #answer details").count(), 0);
  assert.equal(await wide.locator("#answer .pin.new").count(), await wide.locator("#steps .badge").count());
  assert.match(await wide.locator("#answer").innerText(), /Simulated: /);

  const narrow = await open(t, address, { viewport: { width: 390, height: 844 } });
  assert((await bottom(narrow, "#answer .map")) <= 844);
  assert((await bottom(narrow, "body")) <= 2 * 844);
  await checkAccessible(narrow);
});

test("a plan of many APs on several floors still fits one screen", async (t) => {
  apscout("plan", join(root, "examples", "office.yaml"), "--chance", "0", "--report", "office.html");
  const page = await open(t, pathToFileURL(join(scratch, "office.html")).href, laptop);
  assert.equal(await page.locator("#answer .map").count(), 3);
  assert((await bottom(page, "#answer")) <= 800);
});
