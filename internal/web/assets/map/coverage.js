// Keeps the coverage map in step with the drawing. The server works it out, one request at a time.
import { Offline, call } from "../lib/api.js";
import { sentence } from "../lib/controls.js";
import { floorName } from "../site/items.js";
import { arrangement, drawing, followTrial, isShown, suggestions, trialOf } from "../site/trial.js";
import { app, set } from "../state.js";
import { sheetBox } from "./sheet.js";

/** @import { Preview } from "../types.js" */

/** @type {unknown[]} */
let asked = [];
let inFlight = false;

/** Whether the map has come far enough to have layers. */
export const hasLayers = () => (app.view === "survey" || app.step >= 2) && (!!app.site.aps?.length || isShown());

/** The survey's own points are all that the measured layer has. */
const predicted = () => (app.layer === "measured" ? "" : app.layer);

export function shownPreview() {
  const { preview } = app;
  return hasLayers() && predicted() && app.previewFloor === app.floor && preview?.map ? { ...preview, map: preview.map } : null;
}

export async function followDrawing() {
  followTrial();
  if (inFlight || !app.online) return;
  const { floor, dragging } = app;
  const [area, layer] = [sheetBox(), predicted()];
  const wanted = [app.site, floor, dragging, String(area), layer, app.server.plan.id, isShown() && arrangement()];
  if (wanted.every((part, i) => part === asked[i])) return;
  [asked, inFlight] = [wanted, true];
  try {
    const trial = isShown() ? trialOf(suggestions()) : undefined;
    /** @type {Preview} */
    const reply = await call("POST", "web/preview", { document: drawing(), trial, floor: floorName(app.site, floor), area, layer, rough: dragging });
    // A rough one leaves out what a drag does not change.
    set(reply.problem ? { drawingProblem: sentence(reply.problem) } : { preview: { ...app.preview, ...reply }, previewFloor: floor, drawingProblem: "" });
  } catch (error) {
    if (error instanceof Offline) asked = [];
    set(error instanceof Offline ? { online: false } : { drawingProblem: sentence(error) });
  } finally {
    inFlight = false;
  }
}
