// Importing a drawing in the page.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { checkAccessible, scratch } from "./harness.js";
import { chooseFile, press, startServer, visit } from "./office.js";

test("one drawing of a sheet is chosen", async (t) => {
  writeFileSync(join(scratch, "sheet.yaml"), "name: Sheet\n");
  const page = await visit(t, await startServer(t, "serve", "sheet.yaml"));
  const buffer = readFileSync(new URL("../../internal/formats/importer/testdata/dxf-several-views.dxf", import.meta.url));
  await press(page, "Floor plan");
  await chooseFile(page, "Import a file", { name: "sheet.dxf", mimeType: "image/vnd.dxf", buffer });
  await page.getByRole("button", { name: "Import", exact: true }).click();
  await page.getByText("The sheet holds 3 drawings").waitFor();
  await checkAccessible(page);

  await page.getByRole("combobox", { name: "Drawing" }).selectOption({ label: "drawing 3, bottom left, 40 × 6 m" });
  await page.getByText("5 wall segments").waitFor();
  assert.equal(await page.getByText("The sheet holds").count(), 0);
  await press(page, "Use it");
  await page.getByRole("dialog").waitFor({ state: "detached" });
});

test("an import's doubts stand until they are answered", async (t) => {
  writeFileSync(join(scratch, "doubted.yaml"), "checks: [The unit is a guess.]\nzones: [{polygon: [[0, 0], [9, 0], [9, 9]]}]\n");
  const page = await visit(t, await startServer(t, "serve", "doubted.yaml"));
  await page.getByText("The unit is a guess.").waitFor();
  await press(page, "I have checked the import");
  await page.getByText("The unit is a guess.").waitFor({ state: "detached" });
});
