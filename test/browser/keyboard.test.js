// The whole path, from picture to plan, with no pointer.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, scratch } from "./harness.js";
import { aps, floorPlan, onScreen, startPeers, startServer, visit } from "./office.js";

/** @import { Locator, Page } from "playwright-core" */
/** @import { Point } from "./office.js" */

/**
 * Tabs to a control, and fails if the focus was lost beforehand or does not show.
 * @param {Locator} control
 */
async function tabTo(control) {
  const page = control.page();
  await control.waitFor();
  const way = () => control.evaluate((wanted) => {
    const held = document.activeElement ?? document.body;
    return held === wanted ? "" : held.compareDocumentPosition(wanted) & Node.DOCUMENT_POSITION_FOLLOWING ? "Tab" : "Shift+Tab";
  });
  for (let key, presses = 0; (key = await way()); presses++) {
    assert(presses < 30, `${control} is out of reach`);
    await page.keyboard.press(key);
  }
  assert.notEqual(await control.evaluate((held) => getComputedStyle(held).outlineStyle), "none", `${control} does not show the focus`);
}

/** @type {(page: Page, name: string|RegExp) => Promise<void>} */
async function activate(page, name) {
  await tabTo(page.getByRole("button", { name }).first());
  await page.keyboard.press("Enter");
  assert(await page.evaluate(() => document.activeElement !== document.body), `${name} dropped the focus`);
}

/**
 * Takes the crosshair to each place with the arrows, and presses a key there.
 * @type {(page: Page, key: string, ...places: Point[]) => Promise<void>}
 */
async function pressAt(page, key, ...places) {
  for (const place of places) {
    const [to, box] = [await onScreen(page, place), await page.locator("#crosshair").boundingBox()];
    assert(box, "the crosshair is not shown");
    const offsets = [to[0] - box.x - box.width / 2, to[1] - box.y - box.height / 2];
    for (const axis of [0, 1]) {
      for (const [modifier, px] of /** @type {const} */ ([["Shift+", 100], ["", 10], ["Alt+", 1]])) {
        for (; Math.abs(offsets[axis]) > px / 2; offsets[axis] -= Math.sign(offsets[axis]) * px) {
          await page.keyboard.press(`${modifier}Arrow${[["Left", "Right"], ["Up", "Down"]][axis][Number(offsets[axis] > 0)]}`);
        }
      }
    }
    await page.keyboard.press(key);
  }
}

/** @type {(page: Page, words: string|RegExp) => Promise<void>} */
const hears = (page, words) => page.locator("[aria-live]").filter({ hasText: words }).waitFor({ state: "attached" });

test("from a picture to a plan and a survey point, by keyboard alone", async (t) => {
  const { addresses } = await startPeers(t, "Office");
  const page = await visit(t, (await startServer(t, "serve", "keys.yaml", "--agent", addresses[0], "--time-limit", "3s")) + "#map");
  const { keyboard } = page;
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), activate(page, "Load a picture")]);
  await chooser.setFiles(await floorPlan(page));

  await activate(page, "Pick two points");
  await checkAccessible(page);
  await pressAt(page, "Enter", [1.5, 0.675], [28.5, 0.675]);
  await page.locator("#length:focus").waitFor();
  await keyboard.type("36 m\n");
  await hears(page, /The picture is (40|40\.1|39\.9) m by/);

  // One suggestion is left out by itself, and the walls of the store by a box.
  await activate(page, "Find walls for me");
  await page.getByRole("button", { name: /^Accept/ }).waitFor();
  await keyboard.press("n");
  await hears(page, /Suggested: .* m right, .* m up/);
  await keyboard.press("Enter");
  await hears(page, "Left out 1 ");
  await keyboard.press("Enter");
  await hears(page, "Took back 1 ");
  await pressAt(page, "Space", [31, 16.6], [33, 23.4]);
  await hears(page, "Left out 1 wall");
  await keyboard.press("Escape");
  await activate(page, /^Accept/);

  await activate(page, "Draw walls");
  await pressAt(page, "Enter", [30, 2], [30, 8], [30, 8]);
  await hears(page, /Added [56]\S* m of wall/);
  await keyboard.press("Escape");
  assert.match(await page.locator(":focus").innerText(), /^Draw walls/, "Escape goes back to where the keyboard came from");
  await activate(page, /^Door/);
  await pressAt(page, "Enter", [30, 5]);
  await hears(page, "Added a door, 0.9 m wide");

  await activate(page, /^Next/);
  await activate(page, aps[0].name);
  await pressAt(page, "Enter", [9, 13]);
  await hears(page, "Access point, reception");
  await pressAt(page, "Space", [9, 13]);
  await pressAt(page, "Escape", [12, 13]);
  await pressAt(page, "Space", [9, 13], aps[0].at);

  await activate(page, /^Next/);
  await activate(page, "Draw a WiFi area");
  await pressAt(page, "Space", [2, 2], [38, 24]);
  await hears(page, /WiFi area, area, 7\d\d m²/);
  await keyboard.press("Delete");
  await hears(page, "Deleted: WiFi area");
  await activate(page, /^The whole floor/);

  await activate(page, /^Next/);
  await activate(page, "Save and make a plan");
  await page.getByRole("link", { name: "Open the report" }).waitFor({ timeout: 120_000 });
  const site = readFileSync(join(scratch, "keys.yaml"), "utf8");
  assert.match(site, /name: reception,?\s+at: \[(5|5\.0\d|4\.9\d), (13|13\.0\d|12\.9\d)\]/);
  assert.match(site, /name: door, material: wood, points: \[\[(30|30\.0\d|29\.9\d), 4\.[56]/);

  await activate(page, "Go to the map");
  await keyboard.press("n");
  await hears(page, "Suggested access point");
  for (const key of ["Space", "Shift+ArrowLeft", "Space"]) await keyboard.press(key);
  await page.getByText("The plan, as you have changed it").waitFor();
  await activate(page, /^Adopt /);
  await activate(page, /^Save$/);
  await page.getByText("Saved", { exact: true }).waitFor();

  await tabTo(page.getByRole("link", { name: "Survey", exact: true }));
  await keyboard.press("Enter");
  await page.getByText("Walk survey").waitFor();
  while (!(await page.locator("#crosshair").isVisible())) await keyboard.press("Tab");
  await pressAt(page, "Enter", [6, 6]);
  await activate(page, "Measure here");
  await page.getByText("Through reception").waitFor();
});
