// Walls that the server found in the picture, for the admin to accept.
import { call } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { announce } from "../lib/focus.js";
import { between, contains, cornersOf, distance, edges, nearestOn, rounded } from "../lib/geometry.js";
import { count } from "../lib/words.js";
import { wallLook } from "../map/paint.js";
import { colours, shapes } from "../map/pen.js";
import { reachM } from "../map/view.js";
import { describe } from "../site/describe.js";
import { edit } from "../site/history.js";
import { add, listOf, pointsOf } from "../site/items.js";
import { countWalls, makeOpening, openingOf } from "../site/openings.js";
import { app, set, whileBusy } from "../state.js";
import { floor } from "./parts.js";
import { selectTool, useTool } from "./select.js";

/** @import { Item, Point, Tool } from "../types.js" */

/** A suggestion this near to a drawn wall, all along, is that wall. */
const sameWallM = 0.35;
/** Walls this thick are mostly masonry, and thinner ones partitions. Calibration corrects the guess. */
const masonryM = 0.2;

/** @type {Item[]} */
let offered = [];
/** Those left out, after each choice so far. Undo goes back through them. @type {Set<Item>[]} */
let choices = [];
/** @type {Point[]|null} */
let box = null;

const rejected = () => choices.at(-1) ?? new Set();
const wanted = () => offered.filter((wall) => !rejected().has(wall));

/** @type {(wall: Item, shares: number[]) => Point[]} */
const along = (wall, shares) => shares.map((share) => between(pointsOf(wall)[0], pointsOf(wall)[1], share));

/**
 * A wall that only passes through the box, or pokes into it, is not in it.
 * @param {Point[]} corners
 */
const inBox = (corners) => offered.filter((wall) => along(wall, [0.2, 0.8]).every((p) => contains(corners, p)));

/**
 * Leaves some suggestions out, or takes them back if they all are.
 * @param {Item[]} walls
 */
function toggle(walls) {
  if (!walls.length) return announce("No suggestion is there.");
  const takeBack = walls.every((wall) => rejected().has(wall));
  const next = new Set(rejected());
  for (const wall of walls) next[takeBack ? "delete" : "add"](wall);
  choices.push(next);
  announce(`${takeBack ? "Took back" : "Left out"} ${countWalls(walls)}.`);
  set();
}

/** @type {Tool} */
const reviewTool = {
  name: "suggestions",
  hint: () => "Click what is no wall, or drag a box round it.",
  tap(p, event) {
    const gap = (/** @type {Item} */ wall) => distance(p, nearestOn(p, pointsOf(wall)[0], pointsOf(wall)[1]));
    toggle(offered.filter((wall) => gap(wall) < reachM(event)).sort((a, b) => gap(a) - gap(b)).slice(0, 1));
  },
  grab: (from) => ({
    move: (to) => (box = cornersOf([from, to])),
    end: () => (toggle(inBox(box ?? [])), (box = null)),
    cancel: () => (box = null),
  }),
  landmarks: () => offered.map((wall, index) =>
    ({ line: pointsOf(wall), words: `${rejected().has(wall) ? "Left out" : "Suggested"}: ${describe(wall, { kind: "walls", index })}` })),
  back: () => (set(), choices.pop() !== undefined),
  finish() {
    [offered, choices] = [[], []];
    set({ tool: selectTool });
    return true;
  },
  paint() {
    if (box) shapes(inBox(box).map(pointsOf), { stroke: "#b3271a50", width: 12 });
    shapes([...rejected()].map(pointsOf), { stroke: colours.bad, width: 2, dash: [3, 4] });
    shapes(wanted().map(pointsOf), { stroke: colours.paper, width: 6 });
    shapes(wanted().filter((wall) => !openingOf(wall)).map(pointsOf), { stroke: colours.accent, width: 4 });
    for (const wall of wanted().filter(openingOf)) shapes([pointsOf(wall)], { stroke: wallLook(wall.material)[0], width: 3, dash: [6, 2] });
    if (box) shapes([box], { fill: "#b3271a10", stroke: colours.bad, width: 1 });
  },
};

export const isReviewing = () => app.tool === reviewTool;

export async function suggestWalls() {
  const { image } = floor();
  if (!image) return;
  /** @type {{from: Point, to: Point, thickness_m: number, opening?: import("../site/openings.js").Opening}[]} */
  const found = await whileBusy("Looking for walls…", () => call("POST", "web/walls", image));
  if (JSON.stringify(floor().image) !== JSON.stringify(image) || app.view !== "map" || app.step !== 2) return;
  const [x, y] = image.origin ?? [0, 0];
  const drawn = listOf(app.site, app.floor, "walls").flatMap((wall) => edges(pointsOf(wall), false));
  const isDrawn = (/** @type {Point} */ p) => drawn.some((edge) => distance(p, nearestOn(p, ...edge)) < sameWallM);
  const fresh = found
    .map(({ from, to, thickness_m, opening }) => {
      const points = [from, to].map((p) => rounded([p[0] + x, p[1] + y]));
      return opening ? makeOpening(opening, points) : { material: thickness_m >= masonryM ? "brick" : "drywall", points };
    })
    .filter((wall) => !along(wall, [0.1, 0.5, 0.9]).every(isDrawn));
  if (!fresh.length) throw new Error(found.length ? "every wall that was found is already drawn" : "no walls were found in this picture: draw them by clicking their corners");
  useTool(reviewTool);
  offered = fresh;
}

function accept() {
  const walls = wanted();
  edit((site) => walls.forEach((wall) => add(site, app.floor, "walls", wall)));
  useTool();
  announce(`Added ${countWalls(walls)}.`);
}

export function review() {
  const walls = wanted().filter((wall) => !openingOf(wall)).length;
  return isReviewing() && h("div.stack", null,
    h("p", null, h("b", null, `Found ${countWalls(offered)}. `), "Leave out furniture, text and the neighbours. A second click or box takes them back."),
    h("p.soft", null, "Thick ones will be taken as brick and thin ones as drywall. You can change any of them afterwards."),
    rejected().size > 0 && h("div.spread", null, `${rejected().size} left out`, button("Take all back", () => toggle([...rejected()]), { class: "quiet" })),
    h("div.row", null,
      button(`Accept ${walls ? count(walls, "wall") : "them"}`, accept, { class: "primary", icon: "check", disabled: !wanted().length }),
      button("Cancel", () => useTool())));
}
