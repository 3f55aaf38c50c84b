// What the whole page knows, and the one way to say that it changed.

/** @import { Level, Network, Preview, Ref, Server, Site, Tool, Walk } from "./types.js" */

export const app = {
  /** Set before anything is drawn. */
  server: /** @type {Server} */ ({}),
  online: true,
  view: "",
  /** Never changed in place: an edit makes a new one. */
  site: /** @type {Site} */ ({ floors: [{ name: "ground" }] }),
  /** Why the site file cannot be edited. */
  siteProblem: "",
  floor: 0,
  step: 0,
  selection: /** @type {Ref[]} */ ([]),
  tool: /** @type {Tool|null} */ (null),
  dragging: false,
  /** The map's colours; empty for none. */
  layer: "signal",
  showPlanned: true,
  /** What the user is waiting for. */
  busy: "",
  /** The last valid one, which may be of another floor. */
  preview: /** @type {Preview|null} */ (null),
  previewFloor: -1,
  /** Why the drawing is not a valid site. */
  drawingProblem: "",
  checkup: /** @type {import("./types.js").Checkup|null} */ (null),
  agents: /** @type {import("./types.js").Agents|null} */ (null),
  network: /** @type {Network|null} */ (null),
  walk: /** @type {Walk|null} */ (null),
};

/** @type {(() => void)[]} */
const watchers = [];
let due = false;

/** @param {() => void} watcher */
export function watch(watcher) {
  watchers.push(watcher);
}

/**
 * Sets some of the state, and has the page redrawn once the present event is over.
 * @param {Partial<typeof app>} [changes]
 */
export function set(changes) {
  Object.assign(app, changes);
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    for (const watcher of watchers) watcher();
  });
}

/**
 * @template T
 * @param {string} words
 * @param {() => Promise<T>} job
 */
export async function whileBusy(words, job) {
  set({ busy: words });
  try {
    return await job();
  } finally {
    set({ busy: "" });
  }
}

/**
 * The step of the colour scale for a level; null is no signal.
 * @param {number|null} levelDBm
 * @returns {Level}
 */
export function levelOf(levelDBm) {
  const { scale } = app.server;
  return scale.find(({ min_dbm }) => levelDBm !== null && min_dbm !== null && levelDBm >= min_dbm) ?? scale[scale.length - 1];
}
