// The editor: six steps beside the map.
import { button, iconButton } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { focusPanel, usingKeys } from "../lib/focus.js";
import { icon } from "../lib/icons.js";
import { capital } from "../lib/words.js";
import { shownPreview } from "../map/coverage.js";
import { focusMap } from "../map/crosshair.js";
import { shapes } from "../map/pen.js";
import { chrome, goToFloor } from "../map/stage.js";
import { canRedo, canUndo, redo, undo } from "../site/history.js";
import { floorName } from "../site/items.js";
import { outlinesOf, watchWalls } from "../site/outline.js";
import { app, set } from "../state.js";
import { checks } from "../views/notices.js";
import { doubtNotice, paintDoubt, stands } from "./doubts.js";
import { inspector } from "./inspector.js";
import { floor } from "./parts.js";
import { watchPicture } from "./picture-review.js";
import { selectTool, useTool } from "./select.js";
import { apsStep } from "./step-aps.js";
import { areasStep } from "./step-areas.js";
import { pictureStep, welcome } from "./step-picture.js";
import { planStep } from "./step-plan.js";
import { scaleStep } from "./step-scale.js";
import { wallsStep } from "./step-walls.js";
import { isReviewing } from "./suggest.js";

/** @import { Doubt } from "./doubts.js" */

export const steps = [pictureStep, scaleStep, wallsStep, apsStep, areasStep, planStep];

/** The step whose tool was last taken up. */
let entered = -1;
let scrolledFor = "";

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

/** The first doubt that stands in each step. One at a time leaves room for the step's own controls. @type {(Doubt|undefined)[]} */
let doubts = [];
/** The first doubt of each floor when it was last in view, by the floor's name. @type {Map<string, {step: number, title: string}|undefined>} */
const floorDoubts = new Map();

function findDoubts() {
  doubts = steps.map((step) => step.doubts?.().find(stands));
  const step = doubts.findIndex((doubt) => doubt && !doubt.ofSite);
  floorDoubts.set(floorName(app.site, app.floor), doubts[step] && { step, title: doubts[step].title });
}

/** @returns {Doubt|undefined} One of an earlier step, or of another floor, that the plan rests on. */
function planDoubt() {
  const advice = "The plan may be wrong.";
  const step = doubts.findIndex(Boolean);
  if (doubts[step]) return { ...doubts[step], advice, remedies: button("Look at that step", go(step)), meant: undefined };
  return app.site.floors.flatMap((_, i) => {
    const [name, there] = [floorName(app.site, i), floorDoubts.get(floorName(app.site, i))];
    return there ? { title: `${capital(name)}: ${there.title}`, advice, remedies: button("Look at that floor", () => (goToFloor(i), set({ step: there.step }))) } : [];
  })[0];
}

/** Walls drawn to a wrong scale are work thrown away, so that doubt shows in their step too. */
function shownDoubt() {
  const [step, scale] = [steps[app.step], steps.indexOf(scaleStep)];
  if (step === planStep) return planDoubt();
  if (step === wallsStep && doubts[scale]) return { ...doubts[scale], remedies: button("Set the scale again", go(scale)) };
  return isReviewing() ? undefined : doubts[app.step];
}

/** Shows on the map what counts as indoors, and what is in doubt. */
export function paintStep() {
  if (app.view !== "map" || app.dragging) return;
  if (steps[app.step] === wallsStep && !isReviewing()) {
    shapes(outlinesOf(app.floor) ?? [], { fill: shownPreview() ? undefined : "#3d35c414", stroke: "#3d35c433", width: 12, closed: true });
  }
  const doubt = shownDoubt();
  if (doubt) paintDoubt(doubt);
}

/** @param {import("./parts.js").Step} step */
const isJudged = (step) => step.isJudged?.() ?? true;

/** @type {(i: number) => ""|"done"|"doubted"} */
function stateOf(i) {
  const step = steps[i];
  if (step === planStep) return !step.summary() ? "" : planDoubt() || checks().length ? "doubted" : steps.every(isJudged) ? "done" : "";
  return doubts[i] ? "doubted" : step.summary() && isJudged(step) ? "done" : "";
}

function stepList() {
  const following = app.step === 0 && !floor().image ? 2 : app.step + 1;
  return h("ol.steps", { class: app.selection.length > 0 && "inspecting" }, steps.map((step, i) => {
    const [state, open, doubt] = [stateOf(i), i === app.step, shownDoubt()];
    const note = doubts[i]?.title ?? step.summary();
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

/** The steps that are done, or the details of a selection, may crowd the open step out of the panel. */
function keepStepInView() {
  const layout = `${app.step} ${app.selection.length > 0}`;
  if (layout !== scrolledFor) queueMicrotask(() => document.querySelector(".steps > .open")?.scrollIntoView({ block: "nearest" }));
  scrolledFor = layout;
}

export function editor() {
  enterStep();
  keepStepInView();
  watchWalls();
  watchPicture();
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
