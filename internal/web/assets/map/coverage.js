// Keeps the coverage map in step with the drawing. The server works it out, one request at a time.
import { Offline, call } from "../lib/api.js";
import { sentence } from "../lib/controls.js";
import { floorName, freeName, isOn } from "../site/items.js";
import { isDirty } from "../site/saving.js";
import { app, set } from "../state.js";
import { sheetBox } from "./sheet.js";

/** @import { Preview, Site } from "../types.js" */

/** @type {unknown[]} */
let asked = [];
let inFlight = false;

/** The recommended APs, while the map is showing them. */
function planned() {
  const { report, stale } = app.server.plan;
  return app.view === "map" && app.step === 5 && app.showPlanned && report && !stale && !isDirty() ? report.aps : [];
}

export const plannedHere = () => planned().filter((ap) => isOn(app.site, app.floor, ap));

export function shownPreview() {
  const wanted = app.showCoverage && (app.view === "survey" || app.step >= 2);
  return wanted && app.previewFloor === app.floor && app.preview?.levels.length ? app.preview : null;
}

/** @returns {Site} */
function siteToMap() {
  const { site } = app;
  const added = planned().map(({ name, hardware, floor, at, height_m, azimuth_deg, tx_power_dbm }) => ({
    name: freeName(site, name), hardware, floor, at, height_m, azimuth_deg, radios: tx_power_dbm === undefined ? [] : [{ tx_power_dbm }],
  }));
  return { ...site, aps: [...(site.aps ?? []), ...added], floors: site.floors.map((floor) => ({ ...floor, image: undefined })) };
}

export async function followDrawing() {
  if (inFlight || !app.online) return;
  const { floor, dragging } = app;
  const area = sheetBox();
  const wanted = [app.site, floor, dragging, String(area), app.server.plan.id, planned().length];
  if (wanted.every((part, i) => part === asked[i])) return;
  [asked, inFlight] = [wanted, true];
  try {
    /** @type {Preview} */
    const preview = await call("POST", "web/preview", { document: siteToMap(), floor: floorName(app.site, floor), area, rough: dragging });
    set(preview.problem ? { drawingProblem: sentence(preview.problem) } : { preview, previewFloor: floor, drawingProblem: "" });
  } catch (error) {
    if (error instanceof Offline) asked = [];
    set(error instanceof Offline ? { online: false } : { drawingProblem: sentence(error) });
  } finally {
    inFlight = false;
  }
}
