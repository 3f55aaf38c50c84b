// The editor's keyboard, and files that are dropped or pasted.
import { attempt } from "../lib/controls.js";
import { crosshair, leaveMap } from "../map/crosshair.js";
import { stopDrag } from "../map/gestures.js";
import { showAll, zoomBy } from "../map/stage.js";
import { canvas, pan } from "../map/view.js";
import { edit, redo, undo } from "../site/history.js";
import { save } from "../site/saving.js";
import { app, set } from "../state.js";
import { deleteSelection, moveSelection, useTool } from "./select.js";
import { openFile } from "./step-picture.js";
import { isReviewing } from "./suggest.js";

const nudgeM = 0.1;
const panPx = 60;

/** Ends the shape in hand. A stray key must not throw away a review of suggestions. */
const finish = () => !isReviewing() && app.tool?.finish?.();

function escape() {
  if (stopDrag("cancel") || finish()) return;
  if (app.selection.length) return set({ selection: [] });
  if (crosshair()) leaveMap();
  if (!isReviewing()) useTool();
}

/** @type {(dx: number, dy: number) => (event: KeyboardEvent) => void} */
const arrow = (dx, dy) => (event) => {
  const stepM = event.shiftKey ? 10 * nudgeM : nudgeM;
  if (app.selection.length) edit((site) => moveSelection(site, dx * stepM, dy * stepM));
  else pan(-dx * panPx, dy * panPx);
  set();
};

/** @type {Record<string, (event: KeyboardEvent) => unknown>} */
const viewing = { "+": () => zoomBy(1.4), "=": () => zoomBy(1.4), "-": () => zoomBy(1 / 1.4), 0: showAll };

/** @type {typeof viewing} */
const editing = {
  ...viewing,
  "ctrl+z": (event) => (event.shiftKey ? redo() : undo()), "ctrl+y": redo,
  escape, delete: deleteSelection, backspace: deleteSelection,
  arrowleft: arrow(-1, 0), arrowright: arrow(1, 0), arrowup: arrow(0, 1), arrowdown: arrow(0, -1),
};

const isEditing = () => app.view === "map" && !app.siteProblem && !document.querySelector("dialog");

/** @param {KeyboardEvent} event */
function press(event) {
  if (!event.key || !(isEditing() || event.target === canvas)) return;
  const actions = isEditing() ? editing : { ...viewing, escape: leaveMap };
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + event.key.toLowerCase();
  if (key === "ctrl+s") {
    event.preventDefault();
    const held = /** @type {HTMLElement} */ (event.target);
    held.blur(); // A field that is being typed in commits first.
    held.focus();
    attempt(save);
  } else if (key === "enter" && event.target === canvas) {
    finish();
  } else if (Object.hasOwn(actions, key) && (!app.dragging || key === "escape") && !document.activeElement?.matches("select, textarea, input:not([type=checkbox])")) {
    event.preventDefault();
    actions[key](event);
  }
}

/** @type {(event: Event, transfer: DataTransfer|null) => void} */
function receive(event, transfer) {
  const file = transfer?.files[0];
  if (!file || !isEditing()) return;
  event.preventDefault();
  attempt(() => openFile(file));
}

export function listenToKeys() {
  addEventListener("keydown", press);
  addEventListener("dragover", (event) => isEditing() && event.preventDefault());
  addEventListener("drop", (event) => receive(event, event.dataTransfer));
  addEventListener("paste", (event) => receive(event, event.clipboardData));
}
