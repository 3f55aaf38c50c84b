// Drawing on the canvas. Places are in metres and sizes in pixels, so lines keep their width at any zoom.
import { canvas, toScreen } from "./view.js";

/** @import { Point } from "../types.js" */

export const ctx = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** The map is on white in both themes, as in the report, so its colours are fixed. */
export const colours = { ink: "#161b26", soft: "#535d6e", accent: "#3d35c4", good: "#11694a", bad: "#b3271a", paper: "#ffffff" };

/**
 * @typedef {object} Style
 * @property {string|CanvasPattern} [fill]
 * @property {string} [stroke]
 * @property {number} [width]
 * @property {number[]} [dash]
 * @property {boolean} [closed]
 */

/** @param {Style} style */
function ink({ fill, stroke, width = 1.5, dash = [] }) {
  if (fill) {
    ctx.fillStyle = fill;
    ctx.fill("evenodd");
  }
  if (stroke) {
    Object.assign(ctx, { strokeStyle: stroke, lineWidth: width, lineJoin: "round", lineCap: dash.length ? "butt" : "round" });
    ctx.setLineDash(dash);
    ctx.stroke();
  }
}

/** @type {(lines: Point[][], style: Style) => void} With no style, it only leaves a path to clip by. */
export function shapes(lines, style) {
  ctx.beginPath();
  for (const line of lines) {
    line.forEach((p, i) => (i ? ctx.lineTo(...toScreen(p)) : ctx.moveTo(...toScreen(p))));
    if (style.closed || style.fill) ctx.closePath();
  }
  ink(style);
}

/** @type {(p: Point, radius: number, style: Style) => void} */
export function disc(p, radius, style) {
  ctx.beginPath();
  ctx.arc(...toScreen(p), radius, 0, 2 * Math.PI);
  ink(style);
}

/**
 * Draws an SVG path whose origin is at a point.
 * @type {(p: Point, path: string, stroke: string, width?: number) => void}
 */
export function glyph(p, path, stroke, width = 1.8) {
  ctx.save();
  ctx.translate(...toScreen(p));
  Object.assign(ctx, { strokeStyle: stroke, lineWidth: width, lineCap: "round" }).setLineDash([]);
  ctx.stroke(new Path2D(path));
  ctx.restore();
}

/** @type {(p: Point, text: string, options?: {dx?: number, dy?: number, colour?: string, plate?: string|null, left?: boolean}) => void} */
export function label(p, text, { dx = 0, dy = 0, colour = colours.ink, plate = "#ffffffe6", left = false } = {}) {
  const shown = text.length > 32 ? text.slice(0, 31) + "…" : text;
  Object.assign(ctx, { font: "600 11.5px Inter, system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const width = ctx.measureText(shown).width + 12;
  const [x, y] = [toScreen(p)[0] + dx + (left ? width / 2 : 0), toScreen(p)[1] + dy];
  if (plate) {
    ctx.beginPath();
    ctx.roundRect(x - width / 2, y - 9.5, width, 19, 6);
    ink({ fill: plate });
  }
  ctx.fillStyle = colour;
  ctx.fillText(shown, x, y + 0.5);
}

/** @type {(colour: string) => CanvasPattern} */
export function hatch(colour) {
  const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
  const pen = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
  pen.strokeStyle = colour;
  pen.stroke(new Path2D("M-2 2l4-4M0 8l8-8M6 10l4-4"));
  return /** @type {CanvasPattern} */ (ctx.createPattern(tile, "repeat"));
}

const wifi = "M-6-2a8.5 8.5 0 0 1 12 0M-3.2 1.2a4.5 4.5 0 0 1 6.4 0M0 4.5v.1";

/** @type {(at: Point, fill?: string, path?: string) => void} */
export function pin(at, fill = colours.ink, path = wifi) {
  disc(at, 15, { fill: "#161b2622" });
  disc(at, 12.5, { fill, stroke: colours.paper, width: 2 });
  glyph(at, path, colours.paper);
}

/** @type {(at: Point, azimuthDeg: number|undefined, colour: string) => void} */
export function paintFacing(at, azimuthDeg, colour) {
  if (azimuthDeg === undefined) return;
  const [x, y] = [Math.sin((azimuthDeg * Math.PI) / 180), -Math.cos((azimuthDeg * Math.PI) / 180)];
  glyph(at, `M${14 * x} ${14 * y}L${26 * x} ${26 * y}`, colour, 3);
}
