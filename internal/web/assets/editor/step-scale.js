// Step 2: the picture's scale, from two points and the distance between them.
import { checkbox, field, form, select } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { between, distance } from "../lib/geometry.js";
import { colours, label, shapes } from "../map/pen.js";
import { pictureBox } from "../map/sheet.js";
import { reachM } from "../map/view.js";
import { edit } from "../site/history.js";
import { isEmpty, itemsOn, reshape } from "../site/items.js";
import { lengthText } from "../site/units.js";
import { app, set } from "../state.js";
import { floor, toolButton } from "./parts.js";
import { selectTool } from "./select.js";
import { paintHandle } from "./snap.js";

/** @import { Point, Tool } from "../types.js" */

/** @type {Point[]} */
let ends = [];
/** @type {Point|null} */
let pointer = null;
const typed = { length: "", unitM: "1", resizeDrawing: true };

/** @type {Tool} */
const scaleTool = {
  name: "scale",
  hint: () => ["Click one end of something whose length you know.", "Now click its other end.", "Type its real length. You can still drag the two ends."][ends.length],
  hover: (p) => (pointer = p),
  tap(p, event) {
    if (ends.length === 1 && distance(ends[0], p) < reachM(event)) return;
    ends = ends.length === 1 ? [ends[0], p] : [p];
    if (ends.length === 2) setTimeout(() => document.getElementById("length")?.focus());
  },
  grab(p, event) {
    const end = ends.findIndex((other) => distance(other, p) < 1.5 * reachM(event));
    return end < 0 ? null : { move: (to) => (ends[end] = to), end() {}, cancel() {} };
  },
  finish: () => (set(), ends.splice(0).length > 0),
  back: () => (set(), ends.pop() !== undefined),
  paint() {
    const line = ends.length === 1 && pointer ? [ends[0], pointer] : ends;
    shapes([line], { stroke: colours.paper, width: 6 });
    shapes([line], { stroke: colours.accent, width: 3 });
    ends.forEach(paintHandle);
    // Off the middle, where a drawing prints its own figure.
    if (line.length === 2 && !floor().image?.unscaled) {
      label(between(line[0], line[1], 0.25), `Now ${lengthText(distance(line[0], line[1]))}`, { dy: -17, plate: colours.accent, colour: colours.paper });
    }
  },
};

function applyScale() {
  const factor = (Number(typed.length.replace(",", ".")) * Number(typed.unitM)) / distance(ends[0], ends[1]);
  const metresPerPixel = +((floor().image?.metres_per_pixel ?? 0) * factor).toPrecision(6);
  if (!(metresPerPixel >= 1e-5 && metresPerPixel <= 1000)) throw new Error("type the length as a number, such as 12.5");
  edit((site) => {
    const { image } = site.floors[app.floor];
    if (!image) return;
    if (!image.unscaled && typed.resizeDrawing) {
      for (const { item } of itemsOn(site, app.floor)) reshape(item, (p) => between(image.origin ?? [0, 0], p, factor));
    }
    image.metres_per_pixel = metresPerPixel;
    delete image.unscaled;
  });
  [ends, typed.length] = [[], ""];
  set({ step: 2 });
}

function size() {
  const box = pictureBox(floor().image);
  return box ? `${lengthText(box[1][0] - box[0][0])} by ${lengthText(box[1][1] - box[0][1])}` : "";
}

/** @type {import("./parts.js").Step} */
export const scaleStep = {
  title: "Scale",
  short: "Scale",
  summary: () => (floor().image?.unscaled || isEmpty(app.site) ? "" : floor().image ? `The picture is ${size()}` : "Drawn in metres"),
  tool: () => (floor().image ? scaleTool : selectTool),
  body() {
    const { image } = floor();
    if (!image) return h("p.soft", null, "This floor has no picture, so there is nothing to scale. Lengths show as you draw.");
    const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => (typed.length = target.value);
    return [
      h("p.soft", null, "Click two points on the picture and say how far apart they really are. The longer the better: an outside wall is ideal."),
      app.tool !== scaleTool && toolButton("ruler", "Pick two points", "To set the scale", scaleTool),
      ends.length === 2 && form(applyScale,
        h("div.pair", null,
          field("Real length", h("input", { id: "length", value: typed.length, inputmode: "decimal", autocomplete: "off", required: true, oninput })),
          field("Unit", select(typed.unitM, [["1", "metres"], ["0.3048", "feet"]], (unitM) => (typed.unitM = unitM)))),
        !image.unscaled && itemsOn(app.site, app.floor).length > 0 &&
          checkbox("Resize what is drawn on it too", typed.resizeDrawing, (checked) => (typed.resizeDrawing = checked)),
        h("button.button.primary", null, "Set the scale")),
    ];
  },
};
