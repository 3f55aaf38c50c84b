// Finding, adding and reshaping the things of a site.
import { rounded } from "../lib/geometry.js";

/** @import { FloorKind, Item, Kind, Point, Ref, Site, SiteKind } from "../types.js" */

/** @type {FloorKind[]} */
const floorKinds = ["openings", "obstacles", "walls"];
/** @type {SiteKind[]} */
export const siteKinds = ["zones", "candidates", "forbidden", "leak_limits", "stations", "aps"];
/** @type {Kind[]} */
const kinds = [...floorKinds, ...siteKinds];

/** @type {Record<Kind, string>} */
export const nouns = {
  walls: "wall", obstacles: "obstacle", openings: "opening in the floor", aps: "access point", stations: "fixed device",
  zones: "WiFi area", candidates: "mounting place", forbidden: "no-go area", leak_limits: "leak limit",
};

/**
 * @param {Kind} kind
 * @returns {kind is FloorKind}
 */
const onFloor = (kind) => floorKinds.some((other) => other === kind);

/** @type {(a: string|undefined, b: string|undefined) => boolean} */
export const sameName = (a, b) => a?.toLowerCase() === b?.toLowerCase();

/** @type {(site: Site, floor: number) => string} */
export const floorName = (site, floor) => site.floors[floor].name || `floor ${floor + 1}`;

/** @type {(site: Site, floor: number, item: {floor?: string}) => boolean} */
export const isOn = (site, floor, item) => !item.floor || sameName(item.floor, floorName(site, floor));

/** @type {(site: Site, floor: number, kind: Kind) => Item[]} */
export const listOf = (site, floor, kind) => (onFloor(kind) ? site.floors[floor][kind] : site[kind]) ?? [];

/** @type {(site: Site, floor: number, ref: Ref) => Item} */
export const itemAt = (site, floor, { kind, index }) => listOf(site, floor, kind)[index];

/** @type {(item: Item) => Point[]} */
export const pointsOf = (item) => (item.at ? [item.at] : item.polygon ?? item.points ?? []);

/**
 * The name that the site file gives an item, or that the server would.
 * @type {(item: Item, ref: Ref) => string}
 */
export function nameOf(item, { kind, index }) {
  const unnamed = /** @type {Partial<Record<Kind, string>>} */ ({ aps: "AP", stations: "station", zones: "zone", candidates: "candidate" });
  return item.name || `${unnamed[kind] ?? nouns[kind]} ${index + 1}`;
}

/**
 * Everything on a floor, of some kinds or of all.
 * @type {(site: Site, floor: number, ...only: Kind[]) => (Ref & {item: Item})[]}
 */
export function itemsOn(site, floor, ...only) {
  return (only.length ? only : kinds).flatMap((kind) =>
    listOf(site, floor, kind).map((item, index) => ({ kind, index, item })).filter(({ item }) => isOn(site, floor, item)));
}

/** @type {(site: Site, floor: number, kind: Kind, item: Item) => Ref} */
export function add(site, floor, kind, item) {
  if (onFloor(kind)) return { kind, index: (site.floors[floor][kind] ??= []).push(item) - 1 };
  if (site.floors.length > 1) item.floor = floorName(site, floor);
  return { kind, index: (site[kind] ??= []).push(item) - 1 };
}

/** @type {(site: Site, floor: number, refs: Ref[]) => void} */
export function remove(site, floor, refs) {
  // An AP with no name goes by its place in the list, which is how survey points know it.
  if (refs.some(({ kind }) => kind === "aps")) site.aps?.forEach((ap, index) => (ap.name ??= nameOf(ap, { kind: "aps", index })));
  for (const { kind, index } of [...refs].sort((a, b) => b.index - a.index)) listOf(site, floor, kind).splice(index, 1);
}

/** @type {(item: Item, move: (p: Point) => Point) => void} */
export function reshape(item, move) {
  for (const p of pointsOf(item)) [p[0], p[1]] = rounded(move(p));
}

/**
 * A name that nothing else has: the one wished for, or that with a number.
 * @type {(site: Site, wish: string) => string}
 */
export function freeName(site, wish) {
  const taken = new Set([...siteKinds.flatMap((kind) => site[kind] ?? []), ...site.floors].map((item) => item.name?.toLowerCase()));
  let name = wish;
  for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${wish} ${n}`;
  return name;
}

/**
 * The site file may spell an address in any usual way.
 * @type {(address: string) => string}
 */
function digitsOf(address) {
  const groups = address.toLowerCase().split(/[^0-9a-f]+/);
  return groups.map((group) => (groups.length === 6 ? group.padStart(2, "0") : group)).join("");
}

/**
 * Gives a function that names the AP or fixed device with an address.
 * @type {(site: Site) => (address: string) => string|undefined}
 */
export function owners(site) {
  const names = new Map();
  for (const kind of /** @type {const} */ (["aps", "stations"])) {
    site[kind]?.forEach((item, index) => {
      for (const address of item.mac ? [item.mac] : item.radios?.flatMap((radio) => radio.bssids ?? []) ?? []) {
        names.set(digitsOf(address), nameOf(item, { kind, index }));
      }
    });
  }
  return (address) => names.get(digitsOf(address));
}

/** @type {(site: Site) => boolean} */
export const isEmpty = (site) => site.floors.every((floor, i) => !floor.image && !itemsOn(site, i).length);

/** @type {(site: Site, zone: Item) => boolean} What a zone does not say, the site does. */
export const isOutdoors = (site, { use = site.use, outdoor = site.outdoor }) => outdoor ?? use?.toLowerCase() === "outdoor";
