// Walls that the server found in the picture, for the admin to accept.
import { call } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { between, distance, edges, nearestOn, rounded } from "../lib/geometry.js";
import { count } from "../lib/words.js";
import { colours, shapes } from "../map/pen.js";
import { reachM } from "../map/view.js";
import { edit } from "../site/history.js";
import { add, listOf, pointsOf } from "../site/items.js";
import { app, set, whileBusy } from "../state.js";
import { floor } from "./parts.js";
import { selectTool, useTool } from "./select.js";

/** @import { Point, Tool } from "../types.js" */

/** A suggestion this near to a drawn wall, all along, is that wall. */
const sameWallM = 0.35;
/** Walls this thick are mostly masonry, and thinner ones partitions. Calibration corrects the guess. */
const masonryM = 0.2;

/** @type {{points: [Point, Point], material: string, wanted: boolean}[]} */
let offered = [];

const wanted = () => offered.filter((wall) => wall.wanted);

/** @type {Tool} */
const reviewTool = {
  name: "suggestions",
  hint: () => "Click any line that is not a wall to leave it out.",
  cursor: () => "pointer",
  tap(p, event) {
    const gap = (/** @type {typeof offered[number]} */ wall) => distance(p, nearestOn(p, ...wall.points));
    const [nearest] = offered.filter((wall) => gap(wall) < reachM(event)).sort((a, b) => gap(a) - gap(b));
    if (nearest) nearest.wanted = !nearest.wanted;
  },
  finish() {
    offered = [];
    set({ tool: selectTool });
    return true;
  },
  paint() {
    shapes(offered.filter((wall) => !wall.wanted).map((wall) => wall.points), { stroke: colours.bad, width: 2, dash: [3, 4] });
    shapes(wanted().map((wall) => wall.points), { stroke: colours.accent, width: 4 });
  },
};

export async function suggestWalls() {
  const { image } = floor();
  if (!image) return;
  /** @type {{from: Point, to: Point, thickness_m: number}[]} */
  const found = await whileBusy("Looking for walls…", () => call("POST", "web/walls", image));
  if (floor().image?.file !== image.file) return;
  const [x, y] = image.origin ?? [0, 0];
  const drawn = listOf(app.site, app.floor, "walls").flatMap((wall) => edges(pointsOf(wall), false));
  const isDrawn = (/** @type {Point} */ p) => drawn.some((edge) => distance(p, nearestOn(p, ...edge)) < sameWallM);
  const fresh = found
    .map(({ from, to, thickness_m }) => ({
      points: /** @type {[Point, Point]} */ ([from, to].map((p) => rounded([p[0] + x, p[1] + y]))),
      material: thickness_m >= masonryM ? "brick" : "drywall", wanted: true,
    }))
    .filter(({ points }) => ![0.1, 0.5, 0.9].every((share) => isDrawn(between(...points, share))));
  if (!fresh.length) throw new Error(found.length ? "every wall that was found is already drawn" : "no walls were found in this picture: draw them by clicking their corners");
  useTool(reviewTool);
  offered = fresh;
}

function accept() {
  edit((site) => wanted().forEach(({ points, material }) => add(site, app.floor, "walls", { material, points })));
  useTool();
}

export function review() {
  return app.tool === reviewTool && h("div.stack", null,
    h("p", null, h("b", null, `Found ${count(offered.length, "wall")}. `), "Thick ones will be taken as brick and thin ones as drywall. You can change any of them afterwards."),
    h("div.row", null,
      button(`Accept ${count(wanted().length, "wall")}`, accept, { class: "primary", icon: "check", disabled: !wanted().length }),
      button("Cancel", () => useTool())));
}
