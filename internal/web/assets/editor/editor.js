// The editor: six steps beside the map.
import { button, iconButton } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { focusPanel, usingKeys } from "../lib/focus.js";
import { icon } from "../lib/icons.js";
import { shownPreview } from "../map/coverage.js";
import { focusMap } from "../map/crosshair.js";
import { shapes } from "../map/pen.js";
import { chrome } from "../map/stage.js";
import { canRedo, canUndo, redo, undo } from "../site/history.js";
import { outlinesOf, watchWalls } from "../site/outline.js";
import { app, set } from "../state.js";
import { doubtNotice, paintDoubt, stands } from "./doubts.js";
import { inspector } from "./inspector.js";
import { floor } from "./parts.js";
import { selectTool, useTool } from "./select.js";
import { apsStep } from "./step-aps.js";
import { areasStep } from "./step-areas.js";
import { pictureStep, welcome } from "./step-picture.js";
import { planStep } from "./step-plan.js";
import { scaleStep } from "./step-scale.js";
import { wallsStep } from "./step-walls.js";
import { isReviewing } from "./suggest.js";

export const steps = [pictureStep, scaleStep, wallsStep, apsStep, areasStep, planStep];

/** The step whose tool was last taken up. */
let entered = -1;

/** The step after the last one that has been done, so that one left out on purpose is not asked for again. */
export function nextStep() {
  if (floor().image?.unscaled) return 1;
  return Math.min(steps.map((step) => !!step.summary()).lastIndexOf(true) + 1, steps.length - 1);
}

/** Nothing can be drawn to size on a picture with no scale. @type {(step: number) => boolean} */
const isLocked = (step) => step > 1 && !!floor().image?.unscaled;

export function leaveEditor() {
  app.tool?.finish?.();
  entered = -1;
  app.selection = [];
}

function enterStep() {
  if (isLocked(app.step)) app.step = 1;
  if (entered === app.step) return;
  // The step is drawn by then. On arriving from another view, the focus stays on that view's link.
  if (entered >= 0 && usingKeys()) queueMicrotask(focusPanel);
  entered = app.step;
  app.tool?.finish?.();
  set({ tool: steps[app.step].tool?.() ?? selectTool, selection: [] });
}

/** @type {(step: number) => () => void} */
const go = (step) => () => set({ step });

/** The first doubt that stands in each step. One at a time leaves room for the step's own controls. @type {(import("./doubts.js").Doubt|undefined)[]} */
let doubts = [];

function findDoubts() {
  doubts = steps.map((step) => step.doubts?.().find(stands));
  // The plan is in doubt while anything that it rests on is.
  const first = doubts.findIndex(Boolean);
  const doubt = doubts[first];
  doubts[steps.indexOf(planStep)] ??= doubt && { ...doubt, advice: "The plan may be wrong.", remedies: button("Look at that step", go(first)), meant: undefined };
}

const shownDoubt = () => (isReviewing() ? undefined : doubts[app.step]);

/** Shows on the map what counts as indoors, and what is in doubt. */
export function paintStep() {
  if (app.view !== "map" || app.dragging) return;
  if (steps[app.step] === wallsStep && !isReviewing()) {
    shapes(outlinesOf(app.floor) ?? [], { fill: shownPreview() ? undefined : "#3d35c414", stroke: "#3d35c4b0", dash: [3, 4], closed: true });
  }
  const doubt = shownDoubt();
  if (doubt) paintDoubt(doubt);
}

/** @type {(i: number) => ""|"done"|"doubted"} */
function stateOf(i) {
  const step = steps[i];
  if (step === planStep) return !step.summary() ? "" : doubts[i] ? "doubted" : "done";
  // The walls and the areas are judged by the outline, and have no tick until it is known.
  const judged = (step !== wallsStep && step !== areasStep) || outlinesOf(app.floor);
  return doubts[i] ? "doubted" : step.summary() && judged ? "done" : "";
}

function stepList() {
  const following = app.step === 0 && !floor().image ? 2 : app.step + 1;
  return h("ol.steps", { class: app.selection.length > 0 && "inspecting" }, steps.map((step, i) => {
    const [state, open, doubt] = [stateOf(i), i === app.step, shownDoubt()];
    const note = (step !== planStep && doubts[i]?.title) || step.summary();
    return h("li", { class: `${open ? "open" : ""} ${state}` },
      h("button.step", { type: "button", "aria-expanded": open, disabled: isLocked(i), onclick: go(i) },
        h("span.number", null, state && !open ? icon(state === "done" ? "check" : "alert") : i + 1),
        h("span.wide-only", null, h("b", null, step.title), !open && note && h("small", null, note)),
        h("b.narrow-only", null, step.short),
        state && h("span.unseen", null, state === "done" ? "(done)" : "(in doubt)")),
      open && h("div.body.stack", null,
        button("Go to the map", focusMap, { class: "skip" }),
        doubt && doubtNotice(doubt),
        step.body(),
        following < steps.length && !isLocked(following) && !isReviewing() &&
          button(`Next: ${steps[following].title.replace(/^./, (letter) => letter.toLowerCase())}`, go(following), { class: `next ${state === "done" ? "primary" : ""}`, icon: "next" })));
  }));
}

export function editor() {
  enterStep();
  watchWalls();
  if (!app.dragging) findDoubts();
  const tools = h("div.float.group", null,
    iconButton("select", "Select and move", () => useTool(), { "aria-pressed": app.tool === selectTool }),
    iconButton("undo", "Undo", undo, { disabled: !canUndo() }),
    iconButton("redo", "Redo", redo, { disabled: !canRedo() }));
  const drawing = app.tool !== selectTool && app.step !== 1 && !isReviewing();
  return {
    panel: [stepList(), inspector()],
    chrome: [welcome(), chrome(tools, drawing && button("Done", () => useTool()))],
  };
}
