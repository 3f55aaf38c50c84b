// The things of a site, in words.
import { area, distance, edges } from "../lib/geometry.js";
import { capital } from "../lib/words.js";
import { nameOf, nouns, pointsOf } from "./items.js";
import { openingOf } from "./openings.js";
import { areaText, lengthText } from "./units.js";

/** @import { Item, Kind, Ref } from "../types.js" */

/** @type {(item: Item, kind: Kind) => string} */
export const nounOf = (item, kind) => (kind === "walls" && openingOf(item)) || nouns[kind];

/** @type {(item: Item, kind: Kind) => string} Empty for a point. */
export function sizeOf(item, kind) {
  if (item.polygon) return areaText(area(item.polygon));
  return kind === "walls" ? lengthText(edges(pointsOf(item), false).reduce((sum, edge) => sum + distance(...edge), 0)) : "";
}

/**
 * For one who cannot see the map.
 * @type {(item: Item, ref: Ref) => string}
 */
export function describe(item, ref) {
  const which = ref.kind === "walls" || ref.kind === "obstacles" ? item.material : nameOf(item, ref);
  return [capital(nounOf(item, ref.kind)), which, sizeOf(item, ref.kind)].filter(Boolean).join(", ");
}
