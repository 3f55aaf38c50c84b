// Paints one floor: paper, signal, picture, and what is drawn on it.
import { boundsOf, clockwise, cornersOf } from "../lib/geometry.js";
import { metresIn } from "../lib/lengths.js";
import { percent } from "../lib/words.js";
import { neighbourOf } from "../site/floors.js";
import { itemsOn, listOf, nameOf, pointsOf } from "../site/items.js";
import { siteUnit } from "../site/units.js";
import { app } from "../state.js";
import { paintPoints } from "../survey/marks.js";
import { hasLayers, shownPreview } from "./coverage.js";
import { colours, ctx, disc, hatch, label, paintFacing, pin, shapes } from "./pen.js";
import { greyed, imageOf, pictureBox, sheetBox } from "./sheet.js";
import { paintSuggested } from "./suggested.js";
import { toPlan, toScreen, view } from "./view.js";

/** @import { Box, Kind, LayerMap, Point, Preview } from "../types.js" */
/** @import { Style } from "./pen.js" */

/** Each wall's colour and width. The more it absorbs, the heavier it is drawn. @type {Map<string, [string, number]>} */
const wallLooks = new Map([
  ["generic", ["#2f3a55", 3.5]], ["drywall", ["#4f5d78", 2.5]], ["glass", ["#0667c4", 2.5]], ["wood", ["#9a6a16", 3]],
  ["brick", ["#7d3628", 4.5]], ["concrete", ["#161b26", 5]], ["metal", ["#7b36ad", 5]],
]);

/** @type {(material?: string) => [string, number]} */
export const wallLook = (material = "generic") => wallLooks.get(material.toLowerCase()) ?? ["#0f766e", 3.5];

/** An area narrower than this on the screen has no room for its name. */
const leastNamedPx = 70;

const shortfall = hatch("#d0361f70");

/** @type {Partial<Record<Kind, Style>>} */
const areaStyles = {
  openings: { stroke: colours.soft, dash: [2, 3], closed: true },
  obstacles: { fill: "#2a334530", stroke: "#2a334599", width: 1 },
  zones: { stroke: colours.accent, dash: [7, 4], closed: true },
  candidates: { stroke: colours.good, dash: [2, 4], width: 2, closed: true },
  forbidden: { fill: hatch("#161b2680"), stroke: colours.ink, width: 1 },
  leak_limits: { stroke: colours.bad, dash: [7, 4], closed: true },
};

/** @param {Box} box */
function paintGrid([low, high]) {
  const oneM = metresIn[siteUnit()];
  const stepM = oneM * 10 ** Math.ceil(Math.log10(9 / view.pxPerM / oneM));
  const [from, to] = [toPlan([0, view.height]), toPlan([view.width, 0])];
  /** @type {Point[][]} */
  const lines = [];
  for (const axis of [0, 1]) {
    for (let at = Math.ceil(Math.max(low[axis], from[axis]) / stepM) * stepM; at < Math.min(high[axis], to[axis]); at += stepM) {
      lines.push(axis ? [[low[0], at], [high[0], at]] : [[at, low[1]], [at, high[1]]]);
    }
  }
  shapes(lines, { stroke: "#161b2610", width: 1 });
}

/** @type {(preview: Preview & {map: LayerMap}, box: Box) => void} */
function paintLayer({ map, zones }, box) {
  const colour = () => [...map.levels].reverse().forEach((level) => shapes(level.outlines, { fill: level.colour }));
  const veil = (/** @type {string} */ fill) => shapes([cornersOf(box)], { fill });
  colour();
  // What lies outside every WiFi area matters less, and is paler.
  const wanted = itemsOn(app.site, app.floor, "zones").flatMap(({ item }) => (item.polygon ? [clockwise(item.polygon)] : []));
  if (wanted.length) {
    veil("#ffffffa6");
    ctx.save();
    shapes(wanted, { closed: true });
    ctx.clip("nonzero");
    colour();
    ctx.restore();
  }
  if (app.view === "survey") veil("#ffffff80"); // The measured points must stand out from the prediction.
  else if (app.step >= 4 && map.layer === "signal") for (const zone of zones) shapes(zone.short, { fill: shortfall, stroke: "#c62d17", width: 1 });
}

function paintSheet() {
  const { image } = app.site.floors[app.floor];
  const drawing = app.view === "map" && !image && app.step > 0 && app.step < 3;
  // While walls are drawn freehand, the paper has no edge to stop at.
  /** @type {Box} */
  const box = drawing ? [toPlan([0, view.height]), toPlan([view.width, 0])] : sheetBox();
  ctx.save();
  shapes([cornersOf(box)], { fill: colours.paper, stroke: "#161b2620", width: 2 });
  ctx.clip();
  const preview = shownPreview();
  if (preview) paintLayer(preview, box);

  const place = pictureBox(image);
  if (image && place) {
    const [[left, bottom], [right, top]] = place.map(toScreen);
    const traced = listOf(app.site, app.floor, "walls").length > 0;
    Object.assign(ctx, { globalCompositeOperation: "multiply", globalAlpha: app.view === "map" && app.step < 2 ? 1 : traced ? 0.5 : 0.6, imageSmoothingQuality: "medium" });
    // Colour in the picture would be taken for signal.
    ctx.drawImage(preview ? greyed(imageOf(image.file)) : imageOf(image.file), left, top, right - left, bottom - top);
  } else paintGrid(box);
  ctx.restore();
}

function paintWalls() {
  /** @type {Map<string|undefined, Point[][]>} */
  const byMaterial = new Map();
  const walls = listOf(app.site, app.floor, "walls");
  for (const wall of walls) {
    if (!byMaterial.has(wall.material)) byMaterial.set(wall.material, []);
    byMaterial.get(wall.material)?.push(pointsOf(wall));
  }
  const weight = Math.min(1, Math.max(0.4, view.pxPerM / 18));
  for (const [material, lines] of byMaterial) {
    const [stroke, width] = wallLook(material);
    shapes(lines, { stroke, width: width * weight });
  }
}

function paintAreas() {
  for (const { item, ...ref } of itemsOn(app.site, app.floor)) {
    const style = areaStyles[ref.kind];
    if (!style || (app.view !== "map" && ref.kind !== "obstacles")) continue;
    if (item.polygon) shapes([item.polygon], style);
    else for (const p of pointsOf(item)) disc(p, 5, { fill: colours.paper, stroke: style.stroke, width: 2.5 });
  }
}

function paintZoneNames() {
  const verdicts = shownPreview()?.zones ?? [];
  for (const { item, ...ref } of itemsOn(app.site, app.floor, "zones")) {
    const box = boundsOf(pointsOf(item));
    if (box && (box[1][0] - box[0][0]) * view.pxPerM > leastNamedPx) {
      const name = nameOf(item, ref);
      const verdict = verdicts.find((zone) => zone.name === name || zone.name.startsWith(name + " ("));
      const plate = !verdict ? colours.accent : verdict.coverage >= verdict.required ? colours.good : colours.bad;
      const text = verdict ? `${name.slice(0, 22)} · ${percent(verdict.coverage)}` : name;
      // The upper left of its bounds may be in the garden.
      const corner = pointsOf(item).reduce((best, p) => (p[1] - p[0] > best[1] - best[0] ? p : best));
      label(item.polygon ? corner : [box[0][0], box[1][1]], text, { dx: 7, dy: 16, left: true, plate, colour: colours.paper });
    }
  }
}

function paintPins() {
  const pins = itemsOn(app.site, app.floor, "stations", "aps");
  for (const { item, ...ref } of pins) {
    if (!item.at) continue;
    if (ref.kind === "aps") pin(item.at);
    else disc(item.at, 6, { fill: colours.soft, stroke: colours.paper, width: 2 });
    paintFacing(item.at, item.azimuth_deg, colours.ink);
    if ((pins.length < 25 && ((app.view === "map" && app.step < 5) || view.width > 600)) || view.pxPerM > 14) label(item.at, nameOf(item, ref), { dy: ref.kind === "aps" ? 26 : 19 });
  }
}

export function paint() {
  paintSheet();
  const other = neighbourOf(app.site, app.floor);
  if (other !== undefined && app.view === "map" && app.step < 3) {
    shapes(listOf(app.site, other, "walls").map(pointsOf), { stroke: "#d2570a70", width: 2, dash: [5, 4] });
  }
  paintAreas();
  paintWalls();
  if (app.view === "map" && app.step >= 3) paintZoneNames();
  paintPins();
  paintSuggested();
  if (app.view === "map" && app.layer === "measured" && hasLayers()) paintPoints();
  app.tool?.paint?.();
}
