// The buildings that each floor's walls enclose. A WiFi area that is one of them follows the walls as they change.
import { call } from "../lib/api.js";
import { toast } from "../lib/controls.js";
import { area, contains, samplesIn } from "../lib/geometry.js";
import { app, set } from "../state.js";
import { amend } from "./history.js";
import { add, floorName, freeName, itemsOn, pointsOf, remove } from "./items.js";
import { areaText } from "./units.js";

/** @import { Floor, Item, Point, Site } from "../types.js" */

const mostKept = 30;
const retryMs = 3000;
/** A smaller change of an area is not worth a message. */
const notableShare = 0.03;

/** The server's answers, by the walls' corners. @type {Map<string, Point[][]>} */
const answers = new Map();
/** @type {WeakMap<Floor, string>} */
const keys = new WeakMap();
/** Every outline that each floor has had. Being one of them is what makes an area follow, so the file needs no mark. @type {Set<string>} */
const seen = new Set();

/** @param {Floor} floor */
function keyOf(floor) {
  if (!keys.has(floor)) keys.set(floor, JSON.stringify(floor.walls?.map(pointsOf) ?? []));
  return keys.get(floor) ?? "";
}

/** @type {(site: Site, floor: number, polygon: Point[]|undefined) => string} */
const mark = (site, floor, polygon) => `${floorName(site, floor)} ${polygon}`;

/**
 * Largest first, and undefined until the server has answered.
 * @param {number} floor
 */
export const outlinesOf = (floor) => (app.site.floors[floor].walls?.length ? answers.get(keyOf(app.site.floors[floor])) : []);

/**
 * An area that names no floor is on all of them, and can follow none.
 * @type {(site: Site, floor: number, zone: Item) => boolean}
 */
export const follows = (site, floor, zone) => (!!zone.floor || site.floors.length === 1) && seen.has(mark(site, floor, zone.polygon));

/** @type {(site: Site, floor: number) => ReturnType<typeof itemsOn>} */
const followers = (site, floor) => itemsOn(site, floor, "zones").filter(({ item }) => follows(site, floor, item));

/**
 * Makes a change that moves the walls and the areas together, after which the same areas follow.
 * @type {(site: Site, floor: number, change: () => void) => void}
 */
export function keepFollowing(site, floor, change) {
  const zones = followers(site, floor);
  change();
  for (const { item } of zones) seen.add(mark(site, floor, item.polygon));
}

/** @param {number} floor */
export async function fetchOutlines(floor) {
  const { site } = app;
  let outlines = outlinesOf(floor);
  if (!outlines) {
    const walls = site.floors[floor].walls?.map(({ points }) => ({ points }));
    outlines = /** @type {Point[][]} */ ((await call("POST", "web/outline?floor=0", { document: { version: 1, floors: [{ walls }] } })).outlines);
    if (answers.size >= mostKept + site.floors.length) answers.delete([...answers.keys()][0]);
    answers.set(keyOf(site.floors[floor]), outlines);
    set();
  }
  for (const outline of outlines) seen.add(mark(site, floor, outline));
  return outlines;
}

/** @type {(a: Point[], b: Point[]) => boolean} */
const overlap = (a, b) => samplesIn(a, 100).some((p) => contains(b, p)) || samplesIn(b, 100).some((p) => contains(a, p));

/**
 * Gives each building the area that was on it. Buildings may have joined or parted, and an area whose walls are gone stays.
 * @type {(site: Site, floor: number, outlines: Point[][]) => void}
 */
function refit(site, floor, outlines) {
  const before = followers(site, floor).map((zone) => ({ ...zone, on: outlines.filter((outline) => overlap(pointsOf(zone.item), outline)) }));
  const kept = new Set();
  for (const polygon of outlines) {
    const there = before.filter(({ on }) => on.includes(polygon));
    const free = there.find((zone) => !kept.has(zone));
    if (free) kept.add(free), (free.item.polygon = polygon);
    else if (there.length) add(site, floor, "zones", { ...there[0].item, name: freeName(site, there[0].item.name ?? "area"), polygon });
  }
  remove(site, floor, before.filter((zone) => zone.on.length && !kept.has(zone)));
}

/** @param {number} floor */
function catchUp(floor) {
  const outlines = outlinesOf(floor) ?? [];
  const isBehind = (/** @type {Point[]} */ polygon) => !outlines.some((outline) => String(outline) === String(polygon)) && outlines.some((outline) => overlap(polygon, outline));
  if (app.dragging || !followers(app.site, floor).some(({ item }) => isBehind(pointsOf(item)))) return;
  const sizeM2 = () => followers(app.site, floor).reduce((sum, { item }) => sum + area(pointsOf(item)), 0);
  const [wasM2, zones] = [sizeM2(), app.site.zones?.length];
  amend((site) => refit(site, floor, outlines));
  if (app.site.zones?.length !== zones) set({ selection: app.selection.filter(({ kind }) => kind !== "zones") });
  if (Math.abs(sizeM2() / wasM2 - 1) > notableShare) toast(`The WiFi area followed the walls, from ${areaText(wasM2)} to ${areaText(sizeM2())}.`);
}

/** Brings up to date each area that follows the walls. */
export async function followWalls() {
  for (let floor = 0; floor < app.site.floors.length; floor++) {
    if (!followers(app.site, floor).length) continue;
    // The walls may change again while the server works.
    do await fetchOutlines(floor);
    while (floor < app.site.floors.length && !outlinesOf(floor) && !app.dragging);
    if (floor < app.site.floors.length) catchUp(floor);
  }
}

let asking = false;
let retryAt = 0;

/** Called at each redraw of the editor, and asks the server one thing at a time. */
export async function watchWalls() {
  if (asking || app.dragging || !app.online || performance.now() < retryAt) return;
  asking = true;
  try {
    do await fetchOutlines(app.floor);
    while (!outlinesOf(app.floor) && !app.dragging);
    await followWalls();
  } catch {
    retryAt = performance.now() + retryMs; // The coverage map meets the same fault, and says what it is.
  } finally {
    asking = false;
  }
}
