// The whole job in the page of a real agent, whose peers are simulated.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { apscout, checkAccessible, desktop, phone, scratch } from "./harness.js";
import { aps, chooseFile, clickMap, dragOnMap, floorPlan, onScreen, press, retype, startPeers, startServer, visit } from "./office.js";

const hostileSSID = `<img src=x onerror=alert(1)>"'`;
const hostileName = `</script><b id=injected>"&amp;`;

/** @type {(t: import("node:test").TestContext, browser: import("./harness.js").BrowserName) => Promise<void>} */
async function wholeJob(t, browser) {
  const data = join(scratch, browser);
  const peers = await startPeers(t, hostileSSID);
  const address = await startServer(t, "agent", "--data-dir", data, "--ram-dir", data + "-ram", "--scan", "off", ...peers.addresses.flatMap((peer) => ["--peer", peer]));
  const page = await visit(t, address, { ...desktop, browser });

  // With no site file, the front page is the check-up.
  await page.getByText("Check-up").waitFor();
  await checkAccessible(page);
  await press(page, "Start");

  // Until its scale is set, the picture is shown 30 m wide: three quarters of the truth.
  await chooseFile(page, "Choose a picture", await floorPlan(page));
  await page.getByText("Click one end").waitFor();
  await clickMap(page, [1.5, 0.675], [28.5, 0.675]);
  await page.getByLabel("Real length").fill("36");
  await press(page, "Set the scale");
  await page.getByRole("button", { name: "The picture is 40 m by 26 m" }).waitFor();

  // A few pixels off square is pulled square, and the last click closes the outline.
  await clickMap(page, [2, 2], [38, 2.2], [37.8, 24], [2.2, 24.2], [2.1, 2.1]);
  await press(page, "Find walls for me");
  await page.getByText("Found 17 walls and 8 doors").waitFor(); // Nine inner walls, each cut at its doors.
  await press(page, /^Accept/);

  await press(page, "Next: your access points");
  for (const ap of aps) {
    const card = page.getByRole("button", { name: ap.name });
    assert((await card.innerText()).includes(hostileSSID));
    await dragOnMap(page, card, ap.at);
  }
  await retype(page.getByLabel("Name", { exact: true }), hostileName);
  await press(page, "Next: where you need WiFi");
  await press(page, /^The whole floor/);
  await page.getByText("estimated").waitFor();
  await checkAccessible(page);
  await press(page, "Save");
  await page.getByText("Saved").waitFor();
  const site = readFileSync(join(data, "site.yaml"), "utf8");
  assert.match(site, /material: brick, points: \[\[([\d.]+), ([\d.]+)\], \[([\d.]+), \2\], \[\3, ([\d.]+)\], \[\1, \4\], \[\1, \2\]\]/);

  const walker = await visit(t, address + "#survey", phone);
  await walker.getByText("Tap the map where you stand").waitFor();
  /** @type {(at: [number, number], action: string, then: string) => Promise<void>} */
  const record = async (at, action, then) => {
    await walker.touchscreen.tap(...(await onScreen(walker, (peers.phone.at = at))));
    await press(walker, action);
    await walker.getByText(then).waitFor();
  };
  await record([6, 6], "Measure here", "Through reception");
  await record([12, 22], "Measure here", "Through " + hostileName);
  await record([30, 8], "Measure here", "Through open-plan");
  await record([36, 22], "No signal", "4 points");
  await record([16, 4], "Measure here", "5 points");
  await press(walker, "Undo the last point");
  await walker.getByText("4 points").waitFor();
  await checkAccessible(walker);
  const exported = apscout("export", "--data-dir", data);
  assert.equal(exported.match(/^02:00:00:00:0[123]:00,.*phone-/gm)?.length, 3, exported);
  assert.equal(exported.match(/,none,/g)?.length, 3, exported);

  await press(page, "Next: plan");
  // The agent may already have planned by itself. After an edit, the page always offers to plan.
  await page.getByText("Name, band and prices").click();
  await retype(page.getByLabel("Name of the site"), "Simulated office");
  await page.keyboard.press("Tab");
  await press(page, "Save and make a plan");
  await page.getByRole("link", { name: "Open the report" }).click({ timeout: 120_000 });
  const report = page.frameLocator("iframe");
  assert.match(await report.locator("h1").innerText(), /^(Add|Move) /);
  assert((await report.locator("body").textContent())?.includes(hostileName));
  assert.equal(await report.locator("#injected").count(), 0);
  const { calibration } = await (await page.request.get(address + "api/v1/reports/latest")).json();
  assert.deepEqual([calibration.links, calibration.not_heard], [6 + 3, 3], "the links between the APs, and the walk");

  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "OpenIntent" }).click()]);
  await download.saveAs(join(scratch, "openintent.zip"));
  assert.match(apscout("import", "openintent.zip", "--out", "-"), /name: "?new-1/, "the export holds the plan");

  await page.getByRole("link", { name: "Status" }).click();
  await page.getByRole("heading", { name: hostileName, exact: true }).waitFor();
  assert.equal(await page.getByText(hostileSSID).count(), aps.length);
  assert.equal(await page.locator("#injected, main img").count(), 0);
  await checkAccessible(page);
}

for (const browser of /** @type {const} */ (["Chromium", "Firefox"])) test(`from an empty site to a report, in ${browser}`, (t) => wholeJob(t, browser));
