// Adding, renaming and removing floors, with everything that refers to them.
import { floorName, freeName, isOn, itemsOn, remove, siteKinds } from "./items.js";

/** @import { Site } from "../types.js" */

const storeyM = 3;

/**
 * A floor that states no elevation stands on the one listed before it.
 * @type {(site: Site) => number[]}
 */
export function elevations(site) {
  let next = 0;
  return site.floors.map((floor) => {
    const elevation = floor.elevation_m ?? next;
    next = elevation + (floor.ceiling_m ?? storeyM);
    return elevation;
  });
}

/**
 * The floor to line this one up with: the next one down, or else the next one up.
 * @type {(site: Site, floor: number) => number|undefined}
 */
export function neighbourOf(site, floor) {
  const heights = elevations(site);
  const order = [...heights.keys()].sort((a, b) => heights[a] - heights[b]);
  return order[order.indexOf(floor) - 1] ?? order[order.indexOf(floor) + 1];
}

/** @type {(site: Site, floor: number, name: string) => void} */
export function renameFloor(site, floor, name) {
  for (const item of siteKinds.flatMap((kind) => site[kind] ?? [])) {
    if (item.floor && isOn(site, floor, item)) item.floor = name;
  }
  site.floors[floor].name = name;
}

/** @type {(site: Site) => void} */
export function addFloor(site) {
  for (const item of siteKinds.flatMap((kind) => site[kind] ?? [])) item.floor ??= floorName(site, 0);
  site.floors.push({ name: freeName(site, `floor ${site.floors.length}`), elevation_m: Math.max(...elevations(site)) + storeyM });
}

/** @type {(site: Site, floor: number) => void} */
export function removeFloor(site, floor) {
  remove(site, floor, itemsOn(site, floor, ...siteKinds));
  // Those above would otherwise take new names and heights from their places in the list.
  elevations(site).forEach((elevation, i) => {
    if (i > floor) Object.assign(site.floors[i], { name: floorName(site, i), elevation_m: elevation });
  });
  site.floors.splice(floor, 1);
}
