// Doors and windows. Each is a short wall of its own material, named for what it is.
import { between, distance, rounded } from "../lib/geometry.js";
import { count } from "../lib/words.js";

/** @import { Item, Point } from "../types.js" */

/** @typedef {"door"|"window"} Opening */

/** @type {Record<Opening, {material: string, usualM: number}>} */
export const openings = { door: { material: "wood", usualM: 0.9 }, window: { material: "glass", usualM: 1.2 } };

/** A piece of wall shorter than this beside an opening is not kept. */
const stubM = 0.05;

/** @type {(wall: Item) => Opening|undefined} */
export const openingOf = ({ name }) => (name === "door" || name === "window" ? name : undefined);

/** @type {(opening: Opening, points: Point[]) => Item} */
export const makeOpening = (opening, points) => ({ name: opening, material: openings[opening].material, points });

/**
 * What takes the place of a wall once an opening is cut in one of its straight pieces.
 * @param {Item} wall
 * @param {number} piece
 * @param {[number, number]} spanM From the start of that piece.
 * @param {Opening} opening
 * @returns {Item[]}
 */
export function cutOpening(wall, piece, spanM, opening) {
  const points = wall.points ?? [];
  const [a, b] = points.slice(piece);
  const lengthM = distance(a, b);
  const [from, to] = spanM.map((m) => (m < stubM ? a : m > lengthM - stubM ? b : rounded(between(a, b, m / lengthM))));
  const sides = [[...points.slice(0, piece + 1), ...(from === a ? [] : [from])], [...(to === b ? [] : [to]), ...points.slice(piece + 1)]];
  const [before, after] = sides.map((side) => (side.length > 1 ? [{ ...wall, points: side }] : []));
  return [...before, { ...makeOpening(opening, [from, to]), height_m: wall.height_m }, ...after];
}

/**
 * As in "12 walls, 3 doors and 1 window".
 * @param {Item[]} walls
 */
export function countWalls(walls) {
  const counts = ["wall", "door", "window"].flatMap((noun) => {
    const found = walls.filter((wall) => (openingOf(wall) ?? "wall") === noun).length;
    return found ? count(found, noun) : [];
  });
  return new Intl.ListFormat("en-GB").format(counts);
}
