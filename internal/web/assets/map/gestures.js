// Turns mouse, pen, fingers and the crosshair into taps, drags, pans and zooms.
import { between, distance } from "../lib/geometry.js";
import { app, set } from "../state.js";
import { canvas, onCanvas, pan, toPlan, zoom } from "./view.js";

/** @import { Drag, Point } from "../types.js" */

/** @type {Map<number, Point>} */
const pointers = new Map();
/** The one pointer that may yet be a tap. @type {PointerEvent|null} */
let pressed = null;
/** @type {Drag|null} */
let drag = null;

/** @param {"end"|"cancel"} how */
export function stopDrag(how) {
  const held = drag;
  [drag, pressed] = [null, null];
  if (!held) return false;
  held[how]();
  set({ dragging: false });
  return true;
}

/** @param {PointerEvent} event */
function down(event) {
  canvas.focus({ preventScroll: true }); // A field that is being typed in commits first.
  if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  stopDrag("cancel");
  pointers.set(event.pointerId, onCanvas(event));
  pressed = pointers.size === 1 && event.button === 0 ? event : null;
}

/** @param {PointerEvent} event */
function move(event) {
  const [from, to] = [pointers.get(event.pointerId), onCanvas(event)];
  if (!from) return app.tool?.hover?.(toPlan(to), event);
  if (pressed) {
    if (distance(from, to) < ({ touch: 10, keyboard: 0.5 }[event.pointerType] ?? 4)) return;
    drag = app.tool?.grab?.(toPlan(from), pressed) ?? null;
    pressed = null;
    if (drag) set({ dragging: true });
  }
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
  pointers.set(event.pointerId, to);
  if (drag) return drag.move(toPlan(to), event);
  const share = other ? 0.5 : 1;
  pan((to[0] - from[0]) * share, (to[1] - from[1]) * share);
  if (other) zoom(Math.max(distance(to, other), 1) / Math.max(distance(from, other), 1), between(to, other, 0.5));
}

/** @param {PointerEvent} event */
function up(event) {
  const tapped = pressed && event.type === "pointerup";
  pointers.delete(event.pointerId);
  stopDrag(event.type === "pointerup" ? "end" : "cancel");
  if (tapped) app.tool?.tap?.(toPlan(onCanvas(event)), event);
  set();
}

/** @param {() => void} repaint */
export function listen(repaint) {
  canvas.onpointerdown = down;
  canvas.onpointermove = (event) => (move(event), repaint());
  canvas.onpointerup = canvas.onpointercancel = up;
  canvas.onpointerleave = (event) => (app.tool?.hover?.(null, event), repaint());
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    // A pinch on a touchpad comes as small turns of the wheel with Ctrl held.
    const turn = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
    zoom(Math.exp(-Math.max(-200, Math.min(200, turn)) / 600), onCanvas(event));
    repaint();
  }, { passive: false });
}
