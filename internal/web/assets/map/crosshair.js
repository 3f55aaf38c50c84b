// The keyboard's pointer on the map. It sends the canvas the events that a mouse would, so every tool works with it.
import { byID } from "../lib/dom.js";
import { announce, focusPanel, usingKeys } from "../lib/focus.js";
import { between, distance, edges, nearestOn } from "../lib/geometry.js";
import { describe } from "../site/describe.js";
import { itemsOn, pointsOf } from "../site/items.js";
import { lengthText } from "../site/units.js";
import { app, set } from "../state.js";
import { readingWords } from "./readout.js";
import { sheetBox } from "./sheet.js";
import { suggestedLandmarks } from "./suggested.js";
import { canvas, pan, toPlan, toScreen, view } from "./view.js";

/** @import { Landmark, Point } from "../types.js" */

/** No wider than what a pointer reaches to either side, so that nothing is stepped over. */
const stepPx = 10;
const nearPx = 9;
/** Nearer to the canvas's edge than this, the map moves instead. */
const marginPx = 24;
/** A held key must not flood a screen reader. */
const quietMs = 250;
/** No browser gives a real pointer this number. */
const pointerId = -2;

/** @type {Record<string, Point>} */
const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** In pixels on the canvas. @type {Point|null} */
let at = null;
let shown = false;
let holding = false;
let visited = -1;
let speech = 0;
/** The control that sent the keyboard here. @type {Element|null} */
let opener = null;

export const crosshair = () => (shown && at ? at : undefined);

/** Takes the keyboard to the map, from where Escape brings it back. */
export function focusMap() {
  if (document.activeElement !== canvas) opener = document.activeElement;
  canvas.focus();
}

export function leaveMap() {
  if (opener instanceof HTMLElement) opener.focus();
  if (document.activeElement === canvas) focusPanel();
}

/** @type {(type: string, keys?: KeyboardEvent) => void} */
function send(type, keys) {
  if (!at) return;
  const { left, top } = canvas.getBoundingClientRect();
  const place = { clientX: left + at[0], clientY: top + at[1] };
  canvas.dispatchEvent(new PointerEvent(type, { ...place, pointerId, pointerType: "keyboard", bubbles: true, shiftKey: keys?.shiftKey, altKey: keys?.altKey }));
}

/** @returns {Landmark[]} Pins come first, since they lie over the rest. */
function landmarks() {
  const items = app.view === "map" ? itemsOn(app.site, app.floor) : itemsOn(app.site, app.floor, "aps");
  return [
    ...(app.tool?.landmarks?.() ?? []),
    ...suggestedLandmarks(),
    ...items.reverse().map(({ item, ...ref }) => ({ line: pointsOf(item), words: describe(item, ref) })),
  ];
}

/** @type {(p: Point) => Landmark|undefined} */
function landmarkAt(p) {
  const isNear = (/** @type {Point} */ q) => distance(p, q) * view.pxPerM < nearPx;
  return landmarks().find(({ line }) => line.some(isNear) || edges(line, false).some((edge) => isNear(nearestOn(p, ...edge))));
}

/** @param {Landmark} [landmark] */
function sayWhere(landmark) {
  if (!at) return;
  const [p, [low, high]] = [toPlan(at), sheetBox()];
  const offset = (/** @type {0|1} */ axis) =>
    app.site.floors[app.floor].image?.unscaled ? `${(100 * (p[axis] - low[axis]) / (high[axis] - low[axis])).toFixed(1)}%` : lengthText(p[axis]);
  announce([(landmark ?? landmarkAt(p))?.words, `${offset(0)} right, ${offset(1)} up`, readingWords(p)].filter(Boolean).join(". "));
}

/** @type {(to: Point, keys?: KeyboardEvent, landmark?: Landmark) => void} */
function moveTo([x, y], keys, landmark) {
  at = [Math.max(marginPx, Math.min(view.width - marginPx, x)), Math.max(marginPx, Math.min(view.height - marginPx, y))];
  if (at[0] !== x || at[1] !== y) pan(at[0] - x, at[1] - y);
  byID("crosshair").style.translate = `${at[0]}px ${at[1]}px`;
  send("pointermove", keys);
  clearTimeout(speech);
  speech = window.setTimeout(() => sayWhere(landmark), quietMs);
}

/** @param {1|-1} way */
function jump(way) {
  const all = landmarks().filter(({ line }) => line.length);
  if (!all.length) return announce("Nothing is on this floor yet.");
  visited = (visited < 0 && way < 0 ? all.length - 1 : visited + way + all.length) % all.length;
  const [first, second = first] = all[visited].line;
  moveTo(toScreen(between(first, second, 0.5)), undefined, all[visited]);
}

/** @type {(held: boolean, type: string, keys?: KeyboardEvent) => void} */
function hold(held, type, keys) {
  clearTimeout(speech); // What the press did matters more than where.
  byID("crosshair").classList.toggle("holding", (holding = held));
  send(type, keys);
}

/** @param {boolean} wanted */
function show(wanted) {
  if (wanted === shown) return;
  byID("stage").classList.toggle("keyed", (shown = wanted));
  if (holding) hold(false, "pointercancel");
  if (shown && view.width) moveTo(at ?? [view.width / 2, view.height / 2]);
  else send("pointerleave");
  set();
}

/** @param {KeyboardEvent} event */
function press(event) {
  const { key, shiftKey, altKey } = event;
  const arrow = Object.hasOwn(arrows, key) && arrows[key];
  // After a click the arrows nudge what is selected, and Enter ends a wall.
  if (arrow && !app.selection.length) show(true);
  if (!shown || event.ctrlKey || event.metaKey) return;
  at ??= [view.width / 2, view.height / 2];
  if (arrow) {
    const px = altKey ? 1 : shiftKey ? 10 * stepPx : stepPx;
    moveTo([at[0] + arrow[0] * px, at[1] + arrow[1] * px], event);
  } else if (key.toLowerCase() === "n") {
    jump(shiftKey ? -1 : 1);
  } else if (key === "Enter" || key === " ") {
    const starts = !holding;
    if (!event.repeat && starts) hold(true, "pointerdown", event);
    if (!event.repeat && (key === "Enter" || !starts)) hold(false, "pointerup", event);
    if (holding) announce("Holding. Move with the arrows, and let go with Space.");
  } else if (key === "Escape" && holding) {
    hold(false, "pointercancel");
    announce("Put back.");
  } else return;
  event.preventDefault();
  event.stopPropagation();
}

export function startCrosshair() {
  canvas.addEventListener("keydown", press);
  canvas.addEventListener("focus", () => show(usingKeys()));
  canvas.addEventListener("blur", () => show(false));
  canvas.addEventListener("pointerdown", ({ isTrusted }) => isTrusted && show(false), true);
}
