// Keeps the drawing in step with the site file, and safe from a closed tab.
import { Offline, call } from "../lib/api.js";
import { toast } from "../lib/controls.js";
import { recall, remember } from "../lib/storage.js";
import { app, set, watch } from "../state.js";
import { edit, restart } from "./history.js";
import { floorName } from "./items.js";
import { canonical, merge } from "./merge.js";
import { followWalls } from "./outline.js";

/** @import { Site } from "../types.js" */

/** The file as this page last read or wrote it. */
let saved = { revision: /** @type {string|null} */ (null), site: app.site };
let compared = { site: app.site, saved: saved.site, dirty: false };
/** Reading and saving take turns, or a save would look like another editor's change. */
let turn = Promise.resolve();
let draftKept = true;

const draftKey = () => "draft:" + app.server.file;

/** @param {() => Promise<void>} job */
function inTurn(job) {
  return (turn = turn.then(job, job));
}

export function isDirty() {
  if (compared.site !== app.site || compared.saved !== saved.site) {
    compared = { site: app.site, saved: saved.site, dirty: canonical(app.site) !== canonical(saved.site) };
  }
  return compared.dirty;
}

/** @returns {Promise<boolean>} Whether unsaved changes met another editor's. */
async function readSite() {
  const { revision, document, problem = "" } = await call("GET", "web/site");
  if (app.dragging) return false; // The next look comes soon.
  set({ siteProblem: problem });
  if (problem) {
    saved.revision = revision;
    return false;
  }
  /** @type {Site} */
  const theirs = { ...(revision ? {} : { version: 1 }), floors: [{ name: "ground" }], ...document };
  const first = saved.revision === null;
  const draft = first ? recall(draftKey()) : isDirty() && { base: saved.site, site: app.site };
  /** @type {string[]} */
  const clashes = [];
  const site = draft ? merge(draft.base, draft.site, theirs, clashes) : theirs;
  saved = { revision, site: theirs };
  restart(site.floors?.length ? JSON.parse(JSON.stringify(site)) : theirs);

  if (clashes.length) toast(`Someone else saved changes too. Where you both changed the same thing, theirs stands: ${[...new Set(clashes)].join(", ")}.`, "bad");
  else if (isDirty()) toast(first ? "Your unsaved changes are back." : "Someone else saved changes. They are now combined with yours: look them over, then save.");
  else if (!first) toast("The site file was changed elsewhere, and the map now shows that.");
  return isDirty();
}

async function look() {
  set({ server: await call("GET", "web/state", undefined, 8000), online: true });
  return app.server.revision !== saved.revision && readSite();
}

/** Asks the server what is new. */
export function refresh() {
  return inTurn(async () => {
    try {
      await look();
    } catch (error) {
      if (!(error instanceof Offline) || saved.revision === null) throw error;
      set({ online: false });
    }
  });
}

/** @returns {Promise<boolean>} Whether the file now holds the drawing. */
export async function save() {
  await inTurn(async () => {
    const unscaled = app.site.floors.findIndex((floor) => floor.image?.unscaled);
    if (unscaled >= 0) throw new Error(`set the scale of ${floorName(app.site, unscaled)} before you save`);
    if ((await look()) || !isDirty()) return;
    await followWalls();
    const { site } = app;
    const { revision, notes = [] } = await call("PUT", "web/site", { revision: saved.revision, document: site });
    saved = { revision, site };
    if (notes.length) toast(notes.join(" "), "bad");
    await look();
  });
  return !isDirty();
}

export function discard() {
  edit(() => {}, app.site);
  set({ site: saved.site, selection: [], floor: Math.min(app.floor, saved.site.floors.length - 1) });
}

export function keepDrafts() {
  let kept = {};
  watch(() => {
    isDirty();
    if (kept === compared || app.dragging || app.siteProblem) return;
    kept = compared;
    draftKept = remember(draftKey(), compared.dirty ? { base: saved.site, site: app.site } : null);
  });
  addEventListener("beforeunload", (event) => isDirty() && !draftKept && event.preventDefault());
}
