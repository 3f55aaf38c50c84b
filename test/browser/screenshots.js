// Photographs the web page on the simulated office: node --test screenshots.js, with SCREENSHOTS set to a folder.
import { join } from "node:path";
import { test } from "node:test";

import { scratch } from "./harness.js";
import { aps, chooseFile, clickMap, dragOnMap, floorPlan, onScreen, press, startPeers, startServer, visit } from "./office.js";

/** @type {(page: import("playwright-core").Page, name: string) => Promise<void>} */
async function shoot(page, name) {
  await page.waitForTimeout(1500); // For the coverage map.
  await page.screenshot({ path: join(process.env.SCREENSHOTS ?? scratch, name + ".png") });
}

test("screenshots", async (t) => {
  const { phone, addresses } = await startPeers(t, "Harbour Works");
  const address = await startServer(t, "serve", "office.yaml", ...addresses.flatMap((peer) => ["--agent", peer]));
  const page = await visit(t, address, { viewport: { width: 1360, height: 900 } });
  await shoot(page, "welcome");
  await chooseFile(page, "Choose a picture", await floorPlan(page));
  await page.getByText("Click one end").waitFor();
  await clickMap(page, [1.5, 0.675], [28.5, 0.675]);
  await page.getByLabel("Real length").fill("36");
  await shoot(page, "scale");
  await press(page, "Set the scale");
  await press(page, "Find walls for me");
  await page.getByText(/^Found \d+ walls/).waitFor();
  await shoot(page, "walls");
  await press(page, /^Accept/);
  await page.getByRole("button", { name: /^Door/ }).press("Enter");
  await page.keyboard.press("n");
  await shoot(page, "keyboard");
  await press(page, /^Next/);
  await dragOnMap(page, page.getByRole("button", { name: aps[0].name }), aps[0].at);
  await shoot(page, "aps");
  for (const ap of aps.slice(1)) await dragOnMap(page, page.getByRole("button", { name: ap.name }), ap.at);
  await press(page, /^Next/);
  await press(page, "The whole floor");
  await page.getByLabel("Name", { exact: true }).fill("Offices");
  await page.keyboard.press("Enter");
  await shoot(page, "areas");
  await press(page, /^Next/);
  await page.getByText("Name, band and prices").click();
  await page.getByLabel("Name of the site").fill("Harbour Works (simulated)");
  await page.getByLabel("Currency").fill("EUR");
  await page.getByText("Name, band and prices").click();
  await press(page, "Save");
  await page.getByText("Saved").waitFor();

  const small = await visit(t, address + "#survey", { viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 });
  await small.getByText("Tap the map where you stand").waitFor();
  for (const at of /** @type {[number, number][]} */ ([[6, 6], [5, 19], [17, 19.5], [23, 19], [16, 5], [35, 20], [29, 10]])) {
    await small.touchscreen.tap(...(await onScreen(small, (phone.at = at))));
    await press(small, at[0] > 34 ? "No signal" : "Measure here");
    await small.getByText("Saved. Walk on").waitFor();
  }
  await small.touchscreen.tap(...(await onScreen(small, [29, 19])));
  await shoot(small, "survey-phone");

  await press(page, /make a plan/i);
  await page.getByRole("link", { name: "Open the report" }).waitFor({ timeout: 120_000 });
  await page.locator(".steps").evaluate((steps) => steps.scrollTo(0, 0));
  await page.mouse.move(0, 0);
  await shoot(page, "editor");
  await small.getByRole("link", { name: "Map" }).click();
  for (const [i, step] of (await small.locator("button.step").all()).entries()) {
    await step.click();
    await shoot(small, `step-${i + 1}-phone`);
  }
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    for (const [size, shown] of Object.entries({ desktop: page, phone: small })) {
      await shown.emulateMedia({ colorScheme });
      for (const view of ["Status", "Map", "Survey", "Report"]) {
        await shown.getByRole("navigation").first().getByRole("link", { name: view }).click();
        if (view === "Report") await shown.frameLocator("iframe").locator("h1").waitFor();
        await shoot(shown, `${view.toLowerCase()}-${size}-${colorScheme}`);
      }
    }
  }
});
