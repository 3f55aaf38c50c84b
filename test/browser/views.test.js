// Every view and every step, checked by axe-core at both sizes and in both themes, and what the page weighs.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, desktop, phone, scratch } from "./harness.js";
import { press, startPeers, startServer, visit } from "./office.js";

/** The floor upstairs has no area, so that a doubt is shown too. */
const site = `name: Simulated shop
floors:
  - {name: ground, walls: [{material: brick, points: [[0, 0], [20, 0], [20, 10], [0, 10], [0, 0]]}, {material: metal, points: [[10, 0], [10, 10]]}]}
  - {name: upstairs, walls: [{material: brick, points: [[0, 0], [20, 0], [20, 10]]}]}
aps: [{name: till, floor: ground, at: [3, 5]}]
zones: [{name: shop, floor: ground, polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]
`;

test("axe-core finds nothing on any view", async (t) => {
  writeFileSync(join(scratch, "shop.yaml"), site);
  const { addresses } = await startPeers(t, "Shop");
  const address = await startServer(t, "serve", "shop.yaml", "--agent", addresses[0], "--time-limit", "5s");
  for (const [size, colorScheme] of /** @type {const} */ ([[desktop, "dark"], [phone, "light"]])) {
    const page = await visit(t, address + "#map", { ...size, colorScheme });
    if (size === desktop) await press(page, /make a plan/i);
    await page.getByRole("link", { name: "Open the report" }).waitFor();
    for (const step of await page.locator("button.step").all()) {
      await step.click();
      await page.evaluate(() => document.querySelectorAll("details").forEach((details) => (details.open = true)));
      await checkAccessible(page);
      const chip = page.getByRole("group", { name: "On this floor" }).getByRole("button").first();
      if (!(await chip.count())) continue;
      await chip.click();
      await checkAccessible(page);
      await page.keyboard.press("Escape");
    }
    for (const view of ["Status", "Survey", "Report"]) {
      await page.getByRole("navigation").first().getByRole("link", { name: view }).click();
      await (view === "Report" ? page.frameLocator("iframe").locator("h1") : page.getByText(view === "Status" ? "Café next door" : "Tap the map where you stand")).waitFor({ state: "attached" });
      await checkAccessible(page);
    }
  }
});

test("the first load is under 300 kB", async (t) => {
  const page = await visit(t, await startServer(t, "serve", "new.yaml"));
  await page.getByText("Start with a picture").waitFor();
  const sizes = await page.evaluate(() => performance.getEntries().flatMap((entry) => (entry instanceof PerformanceResourceTiming ? entry.transferSize : [])));
  const bytes = sizes.reduce((sum, size) => sum + size);
  t.diagnostic(`${bytes} bytes in ${sizes.length} requests, with their headers`);
  assert(sizes.length > 20 && sizes.every((size) => size > 0) && bytes < 300_000);
});
