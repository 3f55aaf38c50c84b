// The editor: six steps beside the map.
import { button, iconButton } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { chrome } from "../map/stage.js";
import { canRedo, canUndo, redo, undo } from "../site/history.js";
import { app, set } from "../state.js";
import { inspector } from "./inspector.js";
import { floor } from "./parts.js";
import { selectTool, useTool } from "./select.js";
import { apsStep } from "./step-aps.js";
import { areasStep } from "./step-areas.js";
import { pictureStep, welcome } from "./step-picture.js";
import { planStep } from "./step-plan.js";
import { scaleStep } from "./step-scale.js";
import { wallsStep } from "./step-walls.js";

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
  entered = app.step;
  useTool(steps[app.step].tool?.());
  set({ selection: [] });
}

function stepList() {
  const go = (/** @type {number} */ step) => () => set({ step });
  const following = app.step === 0 && !floor().image ? 2 : app.step + 1;
  return h("ol.steps", { class: app.selection.length > 0 && "inspecting" }, steps.map((step, i) => {
    const [summary, open] = [step.summary(), i === app.step];
    return h("li", { class: `${open ? "open" : ""} ${summary ? "done" : ""}` },
      h("button.step", { type: "button", "aria-expanded": open, disabled: isLocked(i), onclick: go(i) },
        h("span.number", null, summary && !open ? icon("check") : i + 1),
        h("span.wide-only", null, h("b", null, step.title), !open && summary && h("small", null, summary)),
        h("b.narrow-only", null, step.short)),
      open && h("div.body.stack", null, step.body(),
        following < steps.length && !isLocked(following) && app.tool?.name !== "suggestions" &&
          button(`Next: ${steps[following].title.replace(/^./, (letter) => letter.toLowerCase())}`, go(following), { class: `next ${summary ? "primary" : ""}`, icon: "next" })));
  }));
}

export function editor() {
  enterStep();
  const tools = h("div.float.group", null,
    iconButton("select", "Select and move", () => useTool(), { "aria-pressed": app.tool === selectTool }),
    iconButton("undo", "Undo", undo, { disabled: !canUndo() }),
    iconButton("redo", "Redo", redo, { disabled: !canRedo() }));
  const drawing = app.tool !== selectTool && app.step !== 1 && app.tool?.name !== "suggestions";
  return {
    panel: [stepList(), inspector()],
    chrome: [welcome(), chrome(tools, drawing && button("Done", () => useTool()))],
  };
}
