// The editor's keyboard, and files that are dropped or pasted.
import { attempt } from "../lib/controls.js";
import { stopDrag } from "../map/gestures.js";
import { showAll, zoomBy } from "../map/stage.js";
import { canvas, pan } from "../map/view.js";
import { edit, redo, undo } from "../site/history.js";
import { save } from "../site/saving.js";
import { app, set } from "../state.js";
import { deleteSelection, moveSelection, selectTool, useTool } from "./select.js";
import { openFile } from "./step-picture.js";

const nudgeM = 0.1;
const panPx = 60;

function escape() {
  if (stopDrag("cancel") || app.tool?.finish?.()) return;
  if (app.tool === selectTool) set({ selection: [] });
  else useTool();
}

/** @type {(dx: number, dy: number) => (event: KeyboardEvent) => void} */
const arrow = (dx, dy) => (event) => {
  const stepM = event.shiftKey ? 10 * nudgeM : nudgeM;
  if (app.selection.length) edit((site) => moveSelection(site, dx * stepM, dy * stepM));
  else pan(-dx * panPx, dy * panPx);
  set();
};

/** @type {Record<string, (event: KeyboardEvent) => unknown>} */
const actions = {
  "ctrl+z": (event) => (event.shiftKey ? redo() : undo()), "ctrl+y": redo,
  escape, delete: deleteSelection, backspace: deleteSelection,
  arrowleft: arrow(-1, 0), arrowright: arrow(1, 0), arrowup: arrow(0, 1), arrowdown: arrow(0, -1),
  "+": () => zoomBy(1.4), "=": () => zoomBy(1.4), "-": () => zoomBy(1 / 1.4), 0: showAll,
};

const isEditing = () => app.view === "map" && !app.siteProblem && !document.querySelector("dialog");

/** @param {KeyboardEvent} event */
function press(event) {
  if (!isEditing() || !event.key) return;
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + event.key.toLowerCase();
  if (key === "ctrl+s") {
    event.preventDefault();
    canvas.focus(); // A field that is being typed in commits first.
    attempt(save);
  } else if (key === "enter" && event.target === canvas) {
    app.tool?.finish?.();
  } else if (Object.hasOwn(actions, key) && (!app.dragging || key === "escape") && !document.activeElement?.matches("select, input:not([type=checkbox])")) {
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
