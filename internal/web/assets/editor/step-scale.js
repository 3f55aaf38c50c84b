// Step 2: the picture's scale, from two points and the distance between them.
import { button, checkbox, field, form, select, textInput } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { announce } from "../lib/focus.js";
import { between, boundsOf, distance } from "../lib/geometry.js";
import { formatLength, parseLength, parseScale, units } from "../lib/lengths.js";
import { colours, label, shapes } from "../map/pen.js";
import { pictureBox } from "../map/sheet.js";
import { reachM } from "../map/view.js";
import { edit } from "../site/history.js";
import { isEmpty, itemsOn, pointsOf, reshape } from "../site/items.js";
import { keepFollowing } from "../site/outline.js";
import { lengthText, readLength, siteUnit } from "../site/units.js";
import { app, set } from "../state.js";
import { doubtNotice, settle } from "./doubts.js";
import { floor, toolButton } from "./parts.js";
import { scaleDoubtSeen } from "./picture-review.js";
import { selectTool } from "./select.js";
import { paintHandle } from "./snap.js";

/** @import { Unit } from "../lib/lengths.js" */
/** @import { Box, Picture, Point, Site, Tool } from "../types.js" */

/** A plan that is shorter than this has no room for a room. */
const smallestPlanM = 4;
/** The longest plan that is taken without a question, by the kind of place. @type {Record<string, number>} */
const largestPlanM = { home: 70, warehouse: 1000, outdoor: 5000 };
const largestBuildingM = 300;

/** How wide each picture is on paper, where it came from a PDF in this visit. @type {Map<string, number>} */
export const paperWidthsM = new Map();

/** @type {Point[]} */
let ends = [];
/** @type {Point|null} */
let pointer = null;
const typed = { length: "", resizeDrawing: true, questioned: false };

/** @param {Point[]} points */
function pick(points) {
  [ends, typed.questioned] = [points, false];
  set({ tool: scaleTool });
  if (ends.length === 2) setTimeout(() => document.getElementById("length")?.focus());
}

/** @type {Tool} */
const scaleTool = {
  name: "scale",
  hint: () => ["Click one end of something whose length you know.", "Now click its other end.", "Type its real length. You can still drag the two ends."][ends.length],
  hover: (p) => (pointer = p),
  tap(p, event) {
    if (ends.length === 1 && distance(ends[0], p) < reachM(event)) return;
    pick(ends.length === 1 ? [ends[0], p] : [p]);
  },
  grab(p, event) {
    const end = ends.findIndex((other) => distance(other, p) < 1.5 * reachM(event));
    return end < 0 ? null : { move: (to) => (ends[end] = to), end() {}, cancel() {} };
  },
  landmarks: () => ends.map((end, i) => ({ line: [end], words: `End ${i + 1}` })),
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

/** @type {(box: Box|null) => number[]} */
const sidesOf = (box) => (box ? [box[1][0] - box[0][0], box[1][1] - box[0][1]] : []);

/** @type {(sidesM: number[], unit?: Unit) => string} */
const sizeText = (sidesM, unit = siteUnit()) => sidesM.map((m) => formatLength(m, unit)).join(" by ");

/** @type {(sidesM: number[]) => ""|"small"|"large"} */
function oddness(sidesM) {
  const use = app.site.outdoor ? "outdoor" : app.site.use?.toLowerCase() ?? "";
  const longestM = Math.max(...sidesM);
  return !sidesM.length ? "" : longestM < smallestPlanM ? "small" : longestM > (largestPlanM[use] ?? largestBuildingM) ? "large" : "";
}

/** @type {(odd: string) => string} */
const oddWords = (odd) => (odd === "small" ? "smaller than a room" : `very large for a ${app.site.use?.toLowerCase() === "home" ? "home" : "building"}`);

/** @type {(image: Picture|undefined) => string} */
const scaleKey = (image) => `scale ${image?.file} ${image?.metres_per_pixel}`;

/**
 * The picture at the scale that makes the two ends this far apart.
 * @type {(lengthM: number) => Picture|undefined}
 */
function rescaled(lengthM) {
  const { image } = floor();
  return image && { ...image, unscaled: undefined, metres_per_pixel: +((image.metres_per_pixel * lengthM) / distance(ends[0], ends[1])).toPrecision(6) };
}

/** @type {(lengthM: number) => number[]} */
const sidesAt = (lengthM) => sidesOf(pictureBox(rescaled(lengthM)));

/** @type {(site: Site, unit: string) => void} */
function showIn(site, unit) {
  if (unit !== siteUnit()) site.show_lengths_in = unit === "m" ? undefined : unit;
}

/** @param {{metres: number, unit: Unit}} length */
function applyScale({ metres, unit }) {
  const [before, after] = [floor().image, rescaled(metres)];
  if (!before || !after) return;
  if (!(after.metres_per_pixel >= 1e-5 && after.metres_per_pixel <= 1000)) throw new Error("no plan has that scale: check the length and its unit");
  edit((site) => {
    if (!before.unscaled && typed.resizeDrawing) {
      const factor = after.metres_per_pixel / before.metres_per_pixel;
      keepFollowing(site, app.floor, () => {
        for (const { item } of itemsOn(site, app.floor)) reshape(item, (p) => between(before.origin ?? [0, 0], p, factor));
      });
    }
    site.floors[app.floor].image = after;
    showIn(site, unit);
  });
  if (oddness(sidesOf(pictureBox(after)))) settle({ key: scaleKey(after) });
  [ends, typed.length, typed.questioned] = [[], "", false];
  set({ step: 2 });
  announce(`The picture is ${sizeText(sidesOf(pictureBox(after)))}.`);
}

function submit() {
  const length = readLength(typed.length);
  if (length.metres <= 0) throw new Error("the length must be more than zero");
  typed.questioned = !!oddness(sidesAt(length.metres));
  if (typed.questioned) set();
  else applyScale(length);
}

/**
 * Offers the same figure in each unit that gives a likely size.
 * @param {{metres: number, unit: Unit}} length
 */
function question(length) {
  const sidesM = sidesAt(length.metres);
  const figure = typed.length.replace(/[^\d]+$/, "");
  const others = units.flatMap(([unit]) => parseLength(figure, unit) ?? []).filter(({ metres }, i, all) =>
    !oddness(sidesAt(metres)) && all.findIndex((other) => other.metres === metres) === i);
  return doubtNotice({
    title: `That makes the picture ${sizeText(sidesM, length.unit)},`,
    advice: `which is ${oddWords(oddness(sidesM))}. Is the unit right?`,
    remedies: [
      others.map((other) => button(`I meant ${formatLength(other.metres, other.unit, true)}`, () => applyScale(other))),
      button("It really is that size", () => applyScale(length)),
    ],
  });
}

const unitField = () => field("Show lengths in", select(siteUnit(), units, (unit) => ((typed.questioned = false), edit((site) => showIn(site, unit)))));

/** A printed scale gives the length of the page's lower edge, which is then looked over as any other. */
function printedScaleField() {
  const { image } = floor();
  const [paperM, box] = [image && paperWidthsM.get(image.file), pictureBox(image)];
  return !!paperM && box && field("Or the scale printed on it", textInput("", (text) => {
    if (!text) return;
    const ratio = parseScale(text);
    if (!ratio) throw new Error(`“${text}” is not a scale: type one such as 1:100 or 1/4" = 1'`);
    typed.length = formatLength(ratio * paperM, /['"′″]|ft/.test(text) ? "ft" : siteUnit(), true);
    pick([box[0], [box[1][0], box[0][1]]]);
  }, { placeholder: "1:100" }), "It holds only if the PDF has the paper size that it was drawn for.");
}

function lengthForm() {
  const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => (Object.assign(typed, { length: target.value, questioned: false }), set());
  const length = parseLength(typed.length, siteUnit());
  const outcome = length && length.metres > 0 ? `That makes the picture ${sizeText(sidesAt(length.metres), length.unit)}.` : `As the plan prints it: 7.1 m, 710 cm or 23'3".`;
  const asking = typed.questioned && length;
  return form(submit,
    field("Real length", h("input", { id: "length", value: typed.length, autocomplete: "off", autocapitalize: "none", spellcheck: "false", required: true, oninput }), asking ? undefined : outcome),
    !floor().image?.unscaled && itemsOn(app.site, app.floor).length > 0 &&
      checkbox("Resize what is drawn on it too", typed.resizeDrawing, (checked) => (typed.resizeDrawing = checked)),
    asking ? question(length) : h("button.button.primary", null, "Set the scale"));
}

/** @returns {import("./doubts.js").Doubt[]} */
function doubts() {
  const { image, walls = [] } = floor();
  const sidesM = sidesOf(image ? pictureBox(image) : boundsOf(walls.flatMap(pointsOf)));
  const [odd, seen] = [oddness(sidesM), scaleDoubtSeen()];
  const meant = { words: "It really is that size", key: scaleKey(image) };
  const again = image ? "Set the scale again, and mind the unit." : "If it was imported, do that again with other units.";
  if (seen) {
    const times = +Math.max(seen.factor, 1 / seen.factor).toPrecision(1);
    return [{ title: `The scale looks about ${times} times too ${seen.factor > 1 ? "large" : "small"}.`, advice: `The picture is ${sizeText(sidesM)}, and ${seen.reason}. ${again}`, meant }];
  }
  // With no picture, a small drawing is one that has only been begun.
  if (!odd || image?.unscaled || (odd === "small" && !image)) return [];
  return [{ title: `The ${image ? "picture" : "drawing"} is ${sizeText(sidesM)}.`, advice: `That is ${oddWords(odd)}. ${again}`, meant }];
}

/** @type {import("./parts.js").Step} */
export const scaleStep = {
  title: "Scale",
  short: "Scale",
  summary() {
    const { image } = floor();
    return image?.unscaled || isEmpty(app.site) ? "" : image ? `The picture is ${sizeText(sidesOf(pictureBox(image)))}` : "Drawn to size";
  },
  doubts,
  isJudged: () => scaleDoubtSeen() !== undefined,
  tool: () => (floor().image ? scaleTool : selectTool),
  body: () => (floor().image ? [
    ends.length === 2 ? lengthForm() : h("div.stack", null,
      h("p.soft", null, "Click two points on the picture and say how far apart they really are. The longer the better: an outside wall is ideal."),
      toolButton("ruler", "Pick two points", "To set the scale", scaleTool),
      printedScaleField()),
    unitField(),
  ] : [h("p.soft", null, "This floor has no picture, so there is nothing to scale. Lengths show as you draw."), unitField()]),
};
