// The walk survey's dealings with the server, including marks made out of range.
import { Offline, call, checkSize } from "../lib/api.js";
import { recall, remember } from "../lib/storage.js";
import { app, set } from "../state.js";

/** @import { Point, Walk } from "../types.js" */

/** @typedef {{floor: string, at: Point}} Place */

/** The AP can only measure frames that it gets, so the phone keeps sending while it is measured. */
const chatterMs = 120;
const measureMs = 30_000;
const markMs = 4000;

const outboxKey = () => "outbox:" + app.server.file;
/** @type {Place[]|null} */
let outbox = null;
let sending = false;

/** A random label, so that calibration can give each phone its own offset. */
const device = recall("device") ?? Math.random().toString(36).slice(2, 6);
remember("device", device);

/** The "no signal" marks that have yet to reach the server. @returns {Place[]} */
export const waiting = () => (outbox ??= recall(outboxKey()) ?? []);

/** @param {Place[]} places */
export function setWaiting(places) {
  outbox = places;
  remember(outboxKey(), places.length ? places : null);
  set();
}

/** @typedef {{first: number, rows: number, checks: string[]}} DoubtedRun The rows of one loaded file. */

const doubtedKey = () => "doubted:" + app.server.file;
/** @type {DoubtedRun[]|null} */
let doubted = null;

/** @returns {DoubtedRun[]} */
const doubtedRuns = () => (doubted ??= recall(doubtedKey()) ?? []);

/** @param {DoubtedRun[]} runs */
function setDoubted(runs) {
  doubted = runs;
  remember(doubtedKey(), runs.length ? runs : null);
  set();
}

/** @type {(method: string, path: string, body?: unknown, timeoutMs?: number) => Promise<Walk>} */
async function exchange(method, path, body, timeoutMs) {
  const before = app.walk;
  const walk = await call(method, "web/walk" + path, body, timeoutMs);
  // A slow look must not hide a change that overtook it.
  set({ walk: method === "GET" && app.walk !== before ? app.walk : walk, online: true });
  return walk;
}

export async function sendWaiting() {
  if (sending) return;
  sending = true;
  try {
    for (let place; (place = waiting()[0]); setWaiting(waiting().filter((other) => other !== place))) {
      await exchange("POST", "/points", { kind: "silent", device: `phone-${device}`, ...place }, markMs);
    }
  } catch (error) {
    if (error instanceof Offline) return set({ online: false });
    setWaiting(waiting().slice(1)); // The server will never take it.
    throw error;
  } finally {
    sending = false;
  }
}

export async function refreshWalk() {
  await sendWaiting();
  await exchange("GET", "");
}

/** @param {Place} place */
export function markSilent(place) {
  setWaiting([...waiting(), place]);
  return sendWaiting();
}

/**
 * @param {Place} place
 * @returns {Promise<string>} Why the phone did not report what it hears, if it did not.
 */
export async function measure(place) {
  let measuring = true;
  (async () => {
    while (measuring) await Promise.all([call("GET", "web/ping", undefined, 2000).catch(() => {}), new Promise((resume) => setTimeout(resume, chatterMs))]);
  })();
  try {
    const { problem, unreported = "" } = await exchange("POST", "/points", { kind: "measured", device: `phone-${device}`, ...place }, measureMs);
    if (problem) throw new Error(problem);
    return unreported;
  } catch (error) {
    if (!(error instanceof Offline)) throw error;
    set({ online: false });
    throw new Error("The access point did not answer. If there is no WiFi here, press “No signal”.");
  } finally {
    measuring = false;
  }
}

/** @type {(place: Place, reading: {ap: string, band: string, rssi_dbm: number}) => Promise<Walk>} */
export const addTyped = (place, reading) => exchange("POST", "/points", { kind: "typed", device: `typed-${device}`, ...place, ...reading });

/** @type {(run: {first: number, rows: number}, revision?: string) => Promise<Walk>} */
export async function removeRows({ first, rows }, revision = app.walk?.revision) {
  const walk = await exchange("POST", "/remove", { revision, first, rows });
  const shifted = (/** @type {number} */ row) => row - Math.max(0, Math.min(rows, row - first));
  setDoubted(doubtedRuns().map((run) => ({ ...run, first: shifted(run.first), rows: shifted(run.first + run.rows) - shifted(run.first) })).filter((run) => run.rows));
  return walk;
}

/** @param {File} file */
export async function loadFile(file) {
  checkSize(file, app.server.limits.survey_bytes);
  const walk = await exchange("POST", "/file?name=" + encodeURIComponent(file.name), file);
  if (walk.added && walk.checks) setDoubted([...doubtedRuns(), { first: walk.rows - walk.added, rows: walk.added, checks: walk.checks }]);
  return walk;
}

/** The doubts about loaded files, for as long as some of their rows are in the survey. */
export const loadedChecks = () => doubtedRuns().flatMap(({ first, checks }) => (app.walk && app.walk.rows <= first ? [] : checks));
