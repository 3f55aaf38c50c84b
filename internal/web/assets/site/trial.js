// The newest report's suggestions, as the user rearranges them, and what the server says of that.
import { Offline, call } from "../lib/api.js";
import { sentence } from "../lib/controls.js";
import { distance } from "../lib/geometry.js";
import { recall, remember } from "../lib/storage.js";
import { app, set } from "../state.js";
import { edit } from "./history.js";
import { add, floorName, freeName, nameOf, remove, sameName } from "./items.js";
import { isDirty } from "./saving.js";

/** @import { Destination, Item, NewAP, Outlook, Site, Verdict } from "../types.js" */

/**
 * A new AP, or a new place for an installed one. A removal has neither.
 * @typedef {object} Suggestion
 * @property {string} key
 * @property {string} name
 * @property {NewAP} [buy]
 * @property {Destination} [move]
 * @property {boolean} leftOut
 */
/** @typedef {Partial<NewAP> & {leftOut?: boolean, adoptedAs?: string}} Change */

/** An AP this near to a suggestion is that suggestion, adopted. */
const samePlaceM = 0.05;
/** A machine that takes longer than this for a verdict gives one only once a drag has ended. */
const duringDragMs = 250;

/** Never changed in place. It is of one report. @type {{of: string, option: number, changes: Record<string, Change>}|null} */
let arranged = null;
/** @type {{of: string, verdict?: Verdict, problem?: string}} */
let judged = { of: "" };
/** @type {unknown[]} */
let asked = [];
let inFlight = false;
let tookMs = 0;

const storageKey = () => "trial:" + app.server.file;

export function arrangement() {
  const of = `${app.server.plan.id} ${app.server.plan.report?.generated_at}`;
  arranged ??= recall(storageKey());
  return arranged?.of === of ? arranged : (arranged = { of, option: 0, changes: {} });
}

/** @param {Partial<ReturnType<typeof arrangement>>} next */
export function arrange(next) {
  remember(storageKey(), (arranged = { ...arrangement(), ...next }));
  set();
}

/** @type {(suggestion: Suggestion, change: Change) => void} */
export function change({ key }, change) {
  const { changes } = arrangement();
  arrange({ changes: { ...changes, [key]: { ...changes[key], ...change } } });
}

const option = () => app.server.plan.report?.options[arrangement().option];

export const isShown = () => app.view === "map" && app.step === 5 && app.showPlanned && !!option();
export const isCurrent = () => !app.server.plan.stale && !isDirty();
export const isRearranged = () =>
  Object.entries(arrangement().changes).some(([key, { adoptedAs, ...rest }]) => parseInt(key) === arrangement().option && Object.keys(rest).length > 0);

/** Undoes all but the adoptions, which are edits of the site. */
export function putBack() {
  arrange({ changes: Object.fromEntries(Object.entries(arrangement().changes).map(([key, { adoptedAs }]) => [key, { adoptedAs }])) });
}

/** @type {(site: Site, name?: string) => number} */
export const indexOfAP = (site, name) => site.aps?.findIndex((ap, index) => nameOf(ap, { kind: "aps", index }) === name) ?? -1;

/** @type {(ap: Item, place: Destination) => boolean} */
const standsAt = (ap, { floor, at }) => !!ap.at && distance(ap.at, at) < samePlaceM && sameName(ap.floor ?? floorName(app.site, 0), floor);

/** Those that have yet to be adopted. Undoing an adoption brings its suggestion back. @returns {Suggestion[]} */
export function suggestions() {
  const [{ changes, option: index }, offered, aps] = [arrangement(), option(), app.site.aps ?? []];
  if (!offered) return [];
  const moves = Object.entries(offered.moves).flatMap(([name, to]) => {
    const key = `${index} move ${name}`;
    const { leftOut = false, adoptedAs, ...changed } = changes[key] ?? {};
    const [ap, move] = [aps[indexOfAP(app.site, name)], to ? { ...to, ...changed } : undefined];
    return !ap || (move && standsAt(ap, move)) ? [] : { key, name, move, leftOut };
  });
  const purchases = offered.aps.flatMap((planned) => {
    const key = `${index} buy ${planned.name}`;
    const { leftOut = false, adoptedAs, ...changed } = changes[key] ?? {};
    const buy = { ...planned, ...changed };
    const adopted = indexOfAP(app.site, adoptedAs) >= 0 || aps.some((ap) => ap.hardware === buy.hardware && standsAt(ap, buy));
    return adopted ? [] : { key, name: planned.name, buy, leftOut };
  });
  return [...moves, ...purchases];
}

/** What the server is sent. @param {Suggestion[]} list */
export function trialOf(list) {
  const kept = list.filter(({ leftOut }) => !leftOut);
  return {
    aps: kept.flatMap(({ buy }) => buy ?? []),
    moves: Object.fromEntries(kept.filter(({ buy }) => !buy).map(({ name, move }) => [name, move ?? null])),
    channels: option()?.channels,
  };
}

/** The drawing without its pictures, whose scale may not be set yet. */
export const drawing = () => ({ ...app.site, floors: app.site.floors.map((floor) => ({ ...floor, image: floor.image?.unscaled ? undefined : floor.image })) });

/** @type {(list: Suggestion[]) => Promise<Verdict>} */
const judge = (list) => call("POST", "web/try", { document: drawing(), trial: trialOf(list) });

/** The report's own figures hold for as long as nothing has changed. */
const reported = () => (isCurrent() && !isRearranged() ? option()?.outlook : null);

/** @returns {{outlook?: Outlook, faults: string[], pending: boolean}} */
export function verdict() {
  const outlook = reported();
  if (outlook) return { outlook, faults: [], pending: false };
  const { verdict, problem } = judged.of === arrangement().of ? judged : {};
  return {
    outlook: problem ? undefined : verdict ?? option()?.outlook ?? undefined, faults: problem ? [problem] : verdict?.faults ?? [],
    pending: inFlight || asked[0] !== app.site || asked[1] !== arrangement(),
  };
}

/** Keeps the verdict in step with the drawing and the suggestions, one request at a time. */
export async function followTrial() {
  const wanted = [app.site, arrangement()];
  const waits = inFlight || !app.online || app.server.plan.planning || (app.dragging && tookMs > duringDragMs);
  if (waits || !isShown() || reported() || wanted.every((part, i) => part === asked[i])) return;
  [asked, inFlight] = [wanted, true];
  const [{ of }, start] = [arrangement(), performance.now()];
  try {
    judged = { of, verdict: await judge(suggestions()) };
  } catch (error) {
    if (error instanceof Offline) [asked, app.online] = [[], false];
    else judged = { of, problem: sentence(error) };
  } finally {
    [inFlight, tookMs] = [false, performance.now() - start];
    set();
  }
}

/**
 * Makes suggestions part of the site, in one step that can be undone.
 * @param {Suggestion[]} chosen
 */
export async function adopt(chosen) {
  const purchases = chosen.filter(({ buy }) => buy);
  const { installed } = purchases.length ? await judge(purchases) : { installed: [] };
  // A second click may have come while the first waited.
  const open = (/** @type {Suggestion} */ { key }) => suggestions().some((other) => other.key === key);
  if (!chosen.every(open)) return;
  edit((site) => {
    /** @type {(name: string) => number} */
    const floorOf = (name) => site.floors.findIndex((_, i) => sameName(floorName(site, i), name));
    for (const suggestion of chosen) {
      const { name, buy, move } = suggestion;
      const index = indexOfAP(site, name);
      if (buy) {
        const adoptedAs = freeName(site, "added AP");
        add(site, floorOf(buy.floor), "aps", { name: adoptedAs, ...installed[purchases.indexOf(suggestion)] });
        change(suggestion, { adoptedAs });
      } else if (move) {
        const { floor, at, height_m, azimuth_deg } = move;
        Object.assign(site.aps?.[index] ?? {}, { at, height_m, wired: undefined }, site.floors.length > 1 && { floor }, azimuth_deg !== undefined && { azimuth_deg });
      } else remove(site, app.floor, [{ kind: "aps", index }]);
    }
  });
}
