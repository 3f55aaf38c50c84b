// Which part of the plan the canvas shows.
import { byID } from "../lib/dom.js";

/** @import { Box, Point } from "../types.js" */

export const canvas = /** @type {HTMLCanvasElement} */ (byID("map"));

/** The centre is in metres, and the size in CSS pixels. "moved" is set once the user has chosen the view. */
export const view = { x: 0, y: 0, pxPerM: 20, width: 0, height: 0, moved: false };

/** @type {(p: Point) => Point} */
export const toScreen = ([x, y]) => [(x - view.x) * view.pxPerM + view.width / 2, (view.y - y) * view.pxPerM + view.height / 2];

/** @type {(p: Point) => Point} */
export const toPlan = ([x, y]) => [(x - view.width / 2) / view.pxPerM + view.x, view.y - (y - view.height / 2) / view.pxPerM];

/** @type {(event: MouseEvent) => Point} */
export function onCanvas(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/**
 * How near a pointer must come to something, in metres. A finger gets more room.
 * @type {(event: PointerEvent) => number}
 */
export const reachM = (event) => (event.pointerType === "touch" ? 18 : 9) / view.pxPerM;

/** @type {(dx: number, dy: number) => void} */
export function pan(dx, dy) {
  Object.assign(view, { x: view.x - dx / view.pxPerM, y: view.y + dy / view.pxPerM, moved: true });
}

/**
 * @param {number} factor
 * @param {Point} [about] The place on the screen that stays put.
 */
export function zoom(factor, about = [view.width / 2, view.height / 2]) {
  const fixed = toPlan(about);
  view.pxPerM = Math.min(2000, Math.max(0.002, view.pxPerM * factor));
  const now = toScreen(fixed);
  pan(about[0] - now[0], about[1] - now[1]);
}

/** @type {(box: Box) => void} */
export function fit([low, high]) {
  // The toolbar lies over the top, and the legend over the bottom.
  const [side, top, bottom] = view.width < 600 ? [8, 52, 72] : [32, 96, 112];
  const pxPerM = Math.max(0.002, Math.min((view.width - 2 * side) / (high[0] - low[0]), (view.height - top - bottom) / (high[1] - low[1])));
  Object.assign(view, { x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2 + (top - bottom) / 2 / pxPerM, pxPerM, moved: false });
}
