// The tool that puts a door or a window in a wall, or in the gap between two.
import { toast } from "../lib/controls.js";
import { announce } from "../lib/focus.js";
import { between, distance, edges, nearestOn } from "../lib/geometry.js";
import { wallLook } from "../map/paint.js";
import { colours, shapes } from "../map/pen.js";
import { reachM } from "../map/view.js";
import { edit } from "../site/history.js";
import { listOf, pointsOf } from "../site/items.js";
import { cutOpening, makeOpening, openings } from "../site/openings.js";
import { lengthText } from "../site/units.js";
import { app } from "../state.js";
import { paintLength } from "./draw.js";

/** @import { Opening } from "../site/openings.js" */
/** @import { Point, Tool } from "../types.js" */

const leastM = 0.3;
/** A garage door or a shop window. */
const widestGapM = 6;

/** @typedef {{edge: [Point, Point], wall?: number, piece: number}} Host A straight piece of a wall; with no wall, a gap. */
/** @typedef {Host & {spanM: [number, number]}} Place */

/** @type {(p: Point, withinM: number) => Host|undefined} */
function hostAt(p, withinM) {
  const walls = listOf(app.site, app.floor, "walls").map(pointsOf);
  const gap = (/** @type {Host} */ { edge }) => distance(p, nearestOn(p, ...edge));
  const isHost = (/** @type {Host} */ host) => gap(host) < withinM && distance(...host.edge) >= leastM;
  const pieces = walls.flatMap((points, wall) => edges(points, false).map((edge, piece) => ({ edge, wall, piece }))).filter(isHost);
  if (pieces.length) return pieces.sort((a, b) => gap(a) - gap(b))[0];
  const ends = walls.flatMap((points) => [points[0], points[points.length - 1]]).filter((end) => distance(end, p) < widestGapM);
  const gaps = ends.flatMap((a, i) => ends.slice(0, i).map((b) => /** @type {Host} */ ({ edge: [a, b], piece: 0 })));
  return gaps.filter((host) => isHost(host) && distance(...host.edge) <= widestGapM).sort((a, b) => distance(...a.edge) - distance(...b.edge))[0];
}

/** @type {(host: Host, p: Point) => number} */
const alongM = ({ edge }, p) => distance(edge[0], nearestOn(p, ...edge));

/** @type {(place: Place) => Point[]} */
const endsOf = ({ edge, spanM }) => spanM.map((m) => between(...edge, m / distance(...edge)));

/** @type {(opening: Opening) => Tool} */
export function openingTool(opening) {
  const { material, usualM } = openings[opening];
  /** @type {Place|undefined} */
  let shown;

  /** @type {(p: Point, event: PointerEvent) => Place|undefined} */
  function usualPlace(p, event) {
    const host = hostAt(p, reachM(event));
    if (!host) return undefined;
    const lengthM = distance(...host.edge);
    const widthM = host.wall === undefined ? lengthM : Math.min(usualM, lengthM);
    const fromM = Math.max(0, Math.min(lengthM - widthM, alongM(host, p) - widthM / 2));
    return { ...host, spanM: [fromM, fromM + widthM] };
  }

  /** @param {Place|undefined} place */
  function put(place) {
    shown = undefined;
    if (!place) return toast(`A ${opening} goes in a wall, or in the gap between two.`);
    const { wall, piece, spanM, edge } = place;
    edit((site) => {
      const walls = listOf(site, app.floor, "walls");
      if (wall === undefined) walls.push(makeOpening(opening, structuredClone(edge)));
      else walls.splice(wall, 1, ...structuredClone(cutOpening(walls[wall], piece, spanM, opening)));
    });
    announce(`Added a ${opening}, ${lengthText(spanM[1] - spanM[0])} wide.`);
  }

  return {
    name: opening,
    hint: () => `Click where the ${opening} is, or drag out its width.`,
    hover: (p, event) => (shown = p ? usualPlace(p, event) : undefined),
    tap: (p, event) => put(usualPlace(p, event)),
    grab(from, event) {
      const usual = usualPlace(from, event);
      if (usual?.wall === undefined) return null;
      return {
        move(to) {
          const [lowM, highM] = [from, to].map((p) => alongM(usual, p)).sort((a, b) => a - b);
          shown = highM - lowM < leastM ? usual : { ...usual, spanM: [lowM, highM] };
        },
        end: () => put(shown),
        cancel: () => (shown = undefined),
      };
    },
    paint() {
      if (!shown) return;
      const [from, to] = endsOf(shown);
      shapes([[from, to]], { stroke: colours.paper, width: 9 });
      shapes([[from, to]], { stroke: wallLook(material)[0], width: 5 });
      paintLength(from, to);
    },
  };
}
