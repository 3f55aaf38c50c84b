// The canvas, and the controls that float over it.
import { iconButton, select } from "../lib/controls.js";
import { byID, h, update } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { formatLength, roundLength } from "../lib/lengths.js";
import { floorName } from "../site/items.js";
import { siteUnit } from "../site/units.js";
import { app, set } from "../state.js";
import { followDrawing } from "./coverage.js";
import { crosshair, startCrosshair } from "./crosshair.js";
import { listen } from "./gestures.js";
import { legend } from "./layers.js";
import { paint } from "./paint.js";
import { ctx } from "./pen.js";
import { showReadout, startReadout } from "./readout.js";
import { pictureBox, sheetBox } from "./sheet.js";
import { canvas, fit, view, zoom } from "./view.js";

/** @import { Child } from "../lib/dom.js" */

const rulerPx = 110;
let frame = 0;
/** What the view was last fitted to. It must not jump at each wall that is drawn. */
let fitted = "";
let fittedStep = 0;
let middleOnScreen = 0;
let paintOver = () => {};

function draw() {
  frame = 0;
  const { clientWidth: width, clientHeight: height } = canvas;
  if (!width || !height) return;
  // A notice that opens above the map must not move it under a hand that is drawing.
  const holdStill = width === view.width && (app.dragging || !["select", "survey"].includes(app.tool?.name ?? ""));
  const resized = !holdStill && (width !== view.width || height !== view.height);
  const middle = canvas.getBoundingClientRect().top + height / 2;
  if (holdStill) view.y -= (middle - middleOnScreen) / view.pxPerM;
  middleOnScreen = middle;
  Object.assign(view, { width, height });
  const [widthPx, heightPx] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== widthPx || canvas.height !== heightPx) Object.assign(canvas, { width: widthPx, height: heightPx });

  const { image } = app.site.floors[app.floor];
  const subject = JSON.stringify([app.view, app.floor, pictureBox(image) && [image?.file, image?.metres_per_pixel]]);
  if (subject !== fitted || ((resized || app.step !== fittedStep) && !view.moved)) fit(sheetBox());
  [fitted, fittedStep] = [subject, app.step];

  ctx.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  ctx.clearRect(0, 0, width, height);
  paint();
  paintOver();
  showReadout();
  update(byID("ruler"), ruler());
  canvas.style.cursor = app.tool?.cursor?.() ?? "crosshair";
  canvas.dataset.view = JSON.stringify(view); // For the browser tests, which click on places.
}

function ruler() {
  const lengthM = roundLength(rulerPx / view.pxPerM, siteUnit());
  return !app.site.floors[app.floor].image?.unscaled && h("span", { style: `width: ${lengthM * view.pxPerM}px` }, formatLength(lengthM, siteUnit(), true));
}

function repaint() {
  frame ||= requestAnimationFrame(draw);
}

/** @param {() => void} overlay Paints over the floor. */
export function startStage(overlay) {
  paintOver = overlay;
  listen(repaint);
  startCrosshair();
  startReadout(repaint);
  // At once, or the map would show stretched and out of place for a frame.
  new ResizeObserver(() => (cancelAnimationFrame(frame), draw())).observe(canvas);
}

export function refreshStage() {
  repaint();
  followDrawing();
}

export function showAll() {
  fitted = "";
  repaint();
}

/** @param {number} factor */
export function zoomBy(factor) {
  zoom(factor, crosshair());
  repaint();
}

/** @param {number} floor */
export function goToFloor(floor) {
  app.tool?.finish?.();
  set({ floor, selection: [] });
}

/** @param {string} hint */
function forPointer(hint) {
  return matchMedia("(pointer: coarse)").matches ? hint.replaceAll("Click", "Tap").replaceAll("click", "tap") : hint;
}

/**
 * @param {Child} tools The view's own controls, for the toolbar.
 * @param {Child} [action] A button beside the hint.
 */
export function chrome(tools, action) {
  const { site, floor, busy, drawingProblem } = app;
  const hint = busy || (app.view === "map" && drawingProblem) || forPointer(app.tool?.hint() ?? "");
  /** @type {[string, string][]} */
  const floors = site.floors.map((_, i) => [String(i), floorName(site, i)]);
  return [
    h("div.toolbar", null,
      tools,
      floors.length > 1 && h("div.float.group", null, select(String(floor), floors, (i) => goToFloor(Number(i)), { "aria-label": "Floor" }))),
    h("div.hints", { role: "status" }, hint && h("p.hint", { class: hint === drawingProblem && "bad" },
      busy && h("i.spinner"), hint === drawingProblem && icon("alert"), h("span", null, hint), !busy && action)),
    legend(),
    h("div.float.group.zoom", null,
      iconButton("plus", "Zoom in", () => zoomBy(1.4), { class: "wide-only" }),
      iconButton("minus", "Zoom out", () => zoomBy(1 / 1.4), { class: "wide-only" }),
      iconButton("fit", "Show the whole floor", showAll)),
  ];
}
