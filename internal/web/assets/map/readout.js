// Tells the layer's value under the pointer, the finger or the crosshair.
import { byID, h, update } from "../lib/dom.js";
import { distance } from "../lib/geometry.js";
import { isOn } from "../site/items.js";
import { app, levelOf } from "../state.js";
import { hasLayers, shownPreview } from "./coverage.js";
import { layers } from "./layers.js";
import { canvas, onCanvas, toPlan, view } from "./view.js";

/** @import { Point } from "../types.js" */
/** @typedef {{colour: string, name: string, means: string, figure?: string}} Reading */

const nearPx = 24;

/** In pixels on the canvas. @type {Point|null} */
let at = null;
/** How far the readout stays from that, so that a finger does not hide it. */
let clearPx = 0;

/** @type {(p: Point) => Reading|null} */
function measuredAt(p) {
  const points = (app.walk?.points ?? []).filter((point) => isOn(app.site, app.floor, point) && distance(point.at, p) * view.pxPerM < nearPx);
  const point = points.reverse().sort((a, b) => distance(a.at, p) - distance(b.at, p))[0];
  if (!point) return null;
  const [{ colour, name, good_for }, { figure, source }] = [levelOf(point.rssi_dbm), layers.measured];
  return { colour, name, means: good_for, figure: point.rssi_dbm === null ? "Measured" : `${figure(point.rssi_dbm)} measured ${source(point.ap ?? "")}` };
}

/** @type {(p: Point) => Reading|null} */
function predictedAt(p) {
  const map = shownPreview()?.map;
  if (!map?.readings) return null;
  const { first, step_m, columns, rows, values, from, aps } = map.readings;
  const [column, row] = [0, 1].map((axis) => Math.round((p[axis] - first[axis]) / step_m));
  if (!(column >= 0 && column < columns && row >= 0 && row < rows)) return null;
  const [value, ap] = [values[row * columns + column], aps[from[row * columns + column]]];
  const level = map.levels.find(({ limit }) => limit === null || (ap && (map.less_is_better ? value <= limit : value >= limit)));
  if (!level || !ap) return level ?? null;
  const { figure, source } = layers[map.layer];
  return { ...level, figure: `${figure(value)} ${source(ap.name, ap.channel)}` };
}

/** A tool that draws has the pointer for itself. */
const isWanted = () => hasLayers() && !app.dragging && ["select", "survey"].includes(app.tool?.name ?? "");

/** @type {(p: Point) => Reading|null} */
const readingAt = (p) => (!isWanted() ? null : app.layer === "measured" ? measuredAt(p) : (app.view === "survey" && measuredAt(p)) || predictedAt(p));

/** For a screen reader. @param {Point} p */
export function readingWords(p) {
  const reading = readingAt(p);
  return reading ? [reading.name, reading.figure].filter(Boolean).join(", ") : "";
}

export function showReadout() {
  const [element, reading] = [byID("readout"), at && readingAt(toPlan(at))];
  element.hidden = !reading;
  if (!at || !reading) return;
  update(element, h("i", { style: `background: ${reading.colour}` }), h("span", null, h("b", null, reading.name), `: ${reading.means}`, h("small", null, reading.figure)));
  const { offsetWidth: width, offsetHeight: height } = element;
  const above = at[1] - clearPx - height;
  element.style.translate = `${Math.round(Math.max(4, Math.min(view.width - width - 4, at[0] - width / 2)))}px ${Math.round(above > 4 ? above : at[1] + clearPx)}px`;
}

/** @param {() => void} repaint */
export function startReadout(repaint) {
  /** @param {PointerEvent} event */
  const follow = (event) => {
    const touch = event.pointerType === "touch";
    // A finger leaves as it lifts, and its reading stays. In the survey it says where the admin stands instead.
    if (touch && event.type === "pointerleave") return;
    [at, clearPx] = [event.type === "pointerleave" || (touch && app.view === "survey" && app.layer === "signal") ? null : onCanvas(event), touch ? 36 : 24];
    repaint();
  };
  for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerleave"])) canvas.addEventListener(type, follow);
  addEventListener("pointerdown", ({ target }) => target !== canvas && at && ((at = null), repaint()));
}
