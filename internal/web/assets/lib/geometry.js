/** @import { Box, Point } from "../types.js" */

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(a: Point, b: Point, share: number) => Point} */
export const between = (a, b, share) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];

/**
 * To the centimetre, which keeps the site file readable.
 * @type {(p: Point) => Point}
 */
export const rounded = (p) => [Math.round(p[0] * 100) / 100, Math.round(p[1] * 100) / 100];

/**
 * The point of a segment that is nearest to another.
 * @type {(p: Point, a: Point, b: Point) => Point}
 */
export function nearestOn(p, a, b) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const share = ((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / (dx * dx + dy * dy) || 0;
  return between(a, b, Math.min(1, Math.max(0, share)));
}

/** @type {(points: Point[], closed: boolean) => [Point, Point][]} */
export function edges(points, closed) {
  return points.slice(0, closed ? undefined : -1).map((p, i) => [p, points[(i + 1) % points.length]]);
}

/** @type {(polygon: Point[], p: Point) => boolean} */
export function contains(polygon, [x, y]) {
  return polygon.reduce((inside, a, i) => {
    const b = polygon[(i + 1) % polygon.length];
    return inside !== (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]));
  }, false);
}

/** @type {(polygon: Point[]) => number} */
const signedArea = (polygon) => edges(polygon, true).reduce((sum, [a, b]) => sum + a[0] * b[1] - b[0] * a[1], 0) / 2;

/** @type {(polygon: Point[]) => number} */
export const area = (polygon) => Math.abs(signedArea(polygon));

/** @type {(polygon: Point[]) => Point[]} */
export const clockwise = (polygon) => (signedArea(polygon) > 0 ? [...polygon].reverse() : polygon);

/** @type {(points: Point[]) => Box|null} */
export function boundsOf(points) {
  if (!points.length) return null;
  /** @type {Box} */
  const box = [[...points[0]], [...points[0]]];
  for (const p of points) {
    for (const axis of [0, 1]) [box[0][axis], box[1][axis]] = [Math.min(box[0][axis], p[axis]), Math.max(box[1][axis], p[axis])];
  }
  return box;
}

/** @type {(box: Box, margin: number) => Box} */
export const grown = ([low, high], margin) => [[low[0] - margin, low[1] - margin], [high[0] + margin, high[1] + margin]];

/** @type {(box: Box) => Point[]} */
export const cornersOf = ([a, b]) => [[a[0], a[1]], [b[0], a[1]], [b[0], b[1]], [a[0], b[1]]];

/**
 * Points spread evenly over a polygon.
 * @param {Point[]} polygon
 * @param {number} most How many would cover the rectangle round it.
 */
export function samplesIn(polygon, most) {
  const [low, high] = boundsOf(polygon) ?? [[0, 0], [0, 0]];
  const shares = Array.from({ length: Math.sqrt(most) }, (_, i) => (i + 0.5) / Math.floor(Math.sqrt(most)));
  const grid = shares.flatMap((across) => shares.map((up) => /** @type {Point} */ ([between(low, high, across)[0], between(low, high, up)[1]])));
  return grid.filter((p) => contains(polygon, p));
}
