// Every change to the site goes through here, and so can be undone.
import { announce } from "../lib/focus.js";
import { app, set } from "../state.js";

/** @import { Site } from "../types.js" */

const maxSteps = 200;

/** @typedef {{site: Site, floor: number}} Step */
/** @type {Step[]} */
let past = [];
/** @type {Step[]} */
let future = [];

export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/**
 * Changes a copy of the site. With a base, it replaces the change last made from
 * that base, so that a whole drag is one step.
 * @template T
 * @param {(site: Site) => T} change
 * @param {Site} [base]
 */
export function edit(change, base = app.site) {
  /** @type {Site} */
  const site = JSON.parse(JSON.stringify(base)); // This also parts any points that two shapes share.
  const result = change(site);
  if (past.at(-1)?.site !== base) past = [...past.slice(-maxSteps), { site: base, floor: app.floor }];
  future = [];
  set({ site, floor: Math.min(app.floor, site.floors.length - 1) });
  return result;
}

/**
 * Adds to the last change what follows from it, so that one Undo takes back both.
 * @param {(site: Site) => void} change
 */
export function amend(change) {
  const site = structuredClone(app.site);
  change(site);
  set({ site });
}

/**
 * Drops a change that was begun from a base.
 * @param {Site} base
 */
export function abandon(base) {
  if (past.at(-1)?.site === base) past.pop();
  set({ site: base });
}

/** @type {(from: Step[], to: Step[]) => void} */
function travel(from, to) {
  const step = from.pop();
  if (!step || app.dragging) return void (step && from.push(step));
  to.push({ site: app.site, floor: app.floor });
  set({ ...step, selection: [] });
  announce(from === past ? "Undone." : "Redone.");
}

export const undo = () => app.tool?.back?.() || travel(past, future);
export const redo = () => travel(future, past);

/**
 * Starts afresh. Undoing past another editor's change would quietly take it out.
 * @param {Site} site
 */
export function restart(site) {
  [past, future] = [[], []];
  set({ site, selection: [], floor: Math.min(app.floor, site.floors.length - 1) });
}
