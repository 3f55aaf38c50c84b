// Pulls a point to a corner, onto a wall, or square with its neighbours. Alt turns it off.
import { between, distance, edges, nearestOn, rounded } from "../lib/geometry.js";
import { colours, disc, shapes } from "../map/pen.js";
import { reachM } from "../map/view.js";
import { itemsOn, pointsOf } from "../site/items.js";
import { app } from "../state.js";

/** @import { Point, Site } from "../types.js" */

/** @typedef {{at: Point, held: boolean, guides: Point[]}} Snap */

/** @type {(p: Point, others: Point[], withinM: number) => Point|undefined} */
function nearest(p, others, withinM) {
  let best;
  for (const other of others) {
    if (distance(p, other) < withinM) [best, withinM] = [other, distance(p, other)];
  }
  return best;
}

/**
 * @param {Point} p
 * @param {PointerEvent} event
 * @param {Point[]} anchors Points to line up with.
 * @param {{site?: Site, except?: Point}} [options] The exception is a corner that is being moved.
 * @returns {Snap}
 */
export function snap(p, event, anchors, { site = app.site, except } = {}) {
  if (event.altKey) return { at: rounded(p), held: false, guides: [] };
  const withinM = reachM(event);
  const lines = itemsOn(site, app.floor).filter(({ item }) => !item.at).map(({ item }) => ({ points: pointsOf(item), closed: !!item.polygon }));
  const corner = nearest(p, [...anchors, ...lines.flatMap(({ points }) => points)].filter((other) => other !== except), withinM);
  if (corner) return { at: [...corner], held: true, guides: [] };

  /** @type {Point} */
  let at = [...p];
  const square = [0, 1].map((axis) => anchors.find((anchor) => Math.abs(anchor[axis] - p[axis]) < withinM));
  square.forEach((anchor, axis) => anchor && (at[axis] = anchor[axis]));
  const guides = square.filter((anchor) => anchor !== undefined);

  const onWalls = lines.flatMap(({ points, closed }) => edges(points, closed)).filter((edge) => !except || !edge.includes(except)).map(([a, b]) => {
    // Where the squared line meets the wall, both can hold.
    const axis = square.findIndex(Boolean);
    const share = axis < 0 ? NaN : (at[axis] - a[axis]) / (b[axis] - a[axis]);
    return share >= 0 && share <= 1 ? between(a, b, share) : nearestOn(at, a, b);
  });
  const onWall = nearest(at, onWalls, withinM);
  at = rounded(onWall ?? at);
  return { at, held: !!onWall, guides: guides.filter((anchor) => anchor[0] === at[0] || anchor[1] === at[1]) };
}

/** @param {Snap} snapped */
export function paintSnap({ at, held, guides }) {
  shapes(guides.map((anchor) => [anchor, at]), { stroke: "#3d35c480", width: 1, dash: [4, 4] });
  if (held) disc(at, 9, { stroke: colours.accent, width: 2 });
  disc(at, 3.5, { fill: colours.accent, stroke: colours.paper, width: 1 });
}

/** @param {Point} p */
export function paintHandle(p) {
  disc(p, 5, { fill: colours.paper, stroke: colours.accent, width: 2 });
}
