// Loading another tool's survey in the page.
import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, root, scratch } from "./harness.js";
import { chooseFile, eventually, press, startServer, visit } from "./office.js";

const data = join(root, "internal/formats/survey/testdata");

test("a doubt about a survey is shown, and its readings can be taken out again", async (t) => {
  copyFileSync(join(data, "site.yaml"), join(scratch, "office.yaml"));
  const page = await visit(t, (await startServer(t, "serve", "office.yaml")) + "#survey");
  const walk = join(scratch, "office.walk.csv");
  /** @param {string} name */
  const load = (name) => chooseFile(page, "Load a survey file", { name, mimeType: "text/csv", buffer: readFileSync(join(data, name)) });

  await load("feet.csv");
  await page.getByRole("dialog").getByText("the points fit far better in feet").waitFor();
  await checkAccessible(page);
  assert.match(readFileSync(walk, "utf8"), /,2\.012,2\.012,/);
  await press(page, "Take them out again");
  await eventually(() => assert.ok(!existsSync(walk)));

  await load("metres.csv");
  await page.getByText("Added 36 readings.").waitFor();
  await page.getByText("18 points").waitFor();
  assert.equal(await page.getByRole("dialog").count(), 0);
});
