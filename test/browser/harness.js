// What every browser test needs: the built binary, a folder, and a watched page.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import axe from "axe-core";
import { chromium, firefox } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const binary = join(root, "bin", "apscout");

/** A folder that is removed when the file's tests end. */
export const scratch = mkdtempSync(join(tmpdir(), "apscout-browser-"));

export const desktop = { viewport: { width: 1280, height: 900 } };
export const phone = { viewport: { width: 360, height: 740 }, hasTouch: true };

/**
 * Runs apscout in the scratch folder and returns what it printed.
 * @param {...string} args
 */
export function apscout(...args) {
  return execFileSync(binary, args, { cwd: scratch, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

/** @type {(variable: string, ...names: string[]) => string} */
function findProgram(variable, ...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = process.env[variable] ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find((candidate) => existsSync(candidate));
  assert(path, `find ${names[0]}: install it, or set ${variable} to its path`);
  return path;
}

/** The tests use no host name, so with no DNS Firefox cannot call home even where a service has no switch. */
const quietFirefox = {
  "network.dns.disabled": true, "network.trr.mode": 5, "network.proxy.type": 0,
  "network.captive-portal-service.enabled": false, "network.connectivity-service.enabled": false,
  "app.normandy.enabled": false, "browser.region.update.enabled": false, "datareporting.healthreport.uploadEnabled": false,
  "dom.push.connection.enabled": false, "extensions.update.enabled": false, "media.gmp-manager.updateEnabled": false,
};

const launchers = {
  Chromium: () => chromium.launch({ executablePath: findProgram("CHROMIUM", "chromium", "chromium-browser", "google-chrome"), args: ["--disable-gpu", "--disable-quic"] }),
  // This channel drives an ordinary Firefox, through WebDriver BiDi. From 1.65 Playwright sends a command that ESR 153 lacks.
  Firefox: () => firefox.launch({ channel: "moz-firefox", executablePath: findProgram("FIREFOX", "firefox-esr", "firefox"), firefoxUserPrefs: quietFirefox }),
};

/** @typedef {keyof typeof launchers} BrowserName */

/** @type {Partial<Record<BrowserName, Promise<import("playwright-core").Browser>>>} */
const browsers = {};
after(async () => {
  for (const browser of Object.values(browsers)) await (await browser).close();
  rmSync(scratch, { recursive: true });
});

/**
 * Opens a page. The test fails if the page logs an error or a warning, throws,
 * opens a dialog, or asks for anything but its own file or server.
 * @param {import("node:test").TestContext} t
 * @param {string} address
 * @param {import("playwright-core").BrowserContextOptions & {browser?: BrowserName}} options
 */
export async function open(t, address, { browser = "Chromium", ...options } = desktop) {
  const context = await (await (browsers[browser] ??= launchers[browser]())).newContext(options);
  const page = await context.newPage();
  const home = new URL(address);
  /** @type {string[]} */
  const faults = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push("console: " + message.text()));
  page.on("pageerror", (error) => faults.push("thrown: " + error.message));
  page.on("dialog", (dialog) => (faults.push("dialog: " + dialog.message()), dialog.dismiss()));
  await context.route(
    (url) => (home.protocol === "file:" ? url.protocol !== "file:" || url.pathname !== home.pathname : url.origin !== home.origin),
    (route) => (faults.push("outside request: " + route.request().url()), route.abort()),
  );
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  return page;
}

/**
 * Fails on what axe-core finds against WCAG 2.1 AA, and on a page wider than its window.
 * @param {import("playwright-core").Page} page
 */
export async function checkAccessible(page) {
  await page.evaluate(axe.source);
  /** @type {import("axe-core").AxeResults} */
  const results = await page.evaluate(`axe.run({ runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], resultTypes: ["violations"], preload: false })`);
  assert.deepEqual(results.violations.map((violation) => `${violation.help}: ${violation.nodes[0].html.slice(0, 200)}`), []);
  assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
}

/**
 * Clicks something that saves a file, and returns the file's name and path.
 * @param {import("playwright-core").Locator} control
 */
export async function download(control) {
  const [file] = await Promise.all([control.page().waitForEvent("download"), control.click()]);
  return { name: file.suggestedFilename(), path: await file.path() };
}
