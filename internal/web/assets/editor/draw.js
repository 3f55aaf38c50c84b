// The tools that add walls, areas and pins.
import { announce } from "../lib/focus.js";
import { area, between, boundsOf, cornersOf, distance, rounded } from "../lib/geometry.js";
import { wallLook } from "../map/paint.js";
import { colours, ctx, label, pin, shapes } from "../map/pen.js";
import { edit } from "../site/history.js";
import { add, listOf, pointsOf } from "../site/items.js";
import { lengthText } from "../site/units.js";
import { app, set } from "../state.js";
import { selectNew } from "./select.js";
import { paintHandle, paintSnap, snap } from "./snap.js";

/** @import { Item, Kind, Point, Site, Tool } from "../types.js" */
/** @import { Snap } from "./snap.js" */

const leastAreaM2 = 0.01;

/** @type {(from: Point, to: Point) => void} */
export function paintLength(from, to) {
  if (distance(from, to) > 0) label(between(from, to, 0.5), lengthText(distance(from, to)), { dy: -28, plate: colours.ink, colour: colours.paper });
}

/**
 * Each corner after the first goes straight into the site, so the signal follows and Undo takes back one.
 * @param {() => string} material
 * @returns {Tool & {isDrawing(): boolean}}
 */
export function wallTool(material) {
  /** @type {Point|null} */
  let start = null;
  /** @type {Snap|null} */
  let pointer = null;

  /** The corners so far. They are looked up each time, since Undo may have changed them. */
  function corners() {
    const last = pointsOf(listOf(app.site, app.floor, "walls").at(-1) ?? {});
    return !start ? [] : wallsBefore < listOf(app.site, app.floor, "walls").length && distance(last[0], start) === 0 ? last : [start];
  }
  let wallsBefore = 0;
  const anchors = () => (start ? [corners()[corners().length - 1], start] : []);

  function finish() {
    const drawing = start !== null;
    start = null;
    set();
    return drawing;
  }

  return {
    name: "walls",
    isDrawing: () => start !== null,
    hint: () => (start ? "Click the next corner. Click the same spot again to end this wall." : "Click where a wall starts. Drag to move the map."),
    finish,
    back: () => corners().length === 1 && finish(),
    hover: (p, event) => (pointer = p && snap(p, event, anchors())),
    tap(p, event) {
      const { at } = snap(p, event, anchors());
      const points = corners();
      if (!start) return void ([start, wallsBefore] = [at, listOf(app.site, app.floor, "walls").length]);
      if (distance(at, points[points.length - 1]) === 0) return void finish();
      edit((site) => {
        if (points.length === 1) add(site, app.floor, "walls", { material: material(), points: [[...points[0]], at] });
        else listOf(site, app.floor, "walls").at(-1)?.points?.push(at);
      });
      announce(`Added ${lengthText(distance(at, points[points.length - 1]))} of wall.`);
      if (distance(at, start) === 0) finish();
    },
    paint() {
      const points = corners();
      const last = points.at(-1);
      if (last && pointer) {
        const [stroke, width] = wallLook(material());
        shapes([[last, pointer.at]], { stroke: stroke + "a0", width });
        paintLength(last, pointer.at);
      }
      points.forEach(paintHandle);
      if (pointer) paintSnap(pointer);
    },
  };
}

/**
 * A drag makes a rectangle, and clicks make any outline.
 * @param {Kind} kind
 * @param {(site: Site) => Item} make Gives all but the outline.
 * @returns {Tool}
 */
export function areaTool(kind, make) {
  /** @type {Point[]} */
  let corners = [];
  /** @type {Snap|null} */
  let pointer = null;
  const anchors = () => (corners.length ? [corners[corners.length - 1], corners[0]] : []);

  function finish() {
    const polygon = corners;
    [corners, pointer] = [[], null];
    if (polygon.length >= 3 && area(polygon) > leastAreaM2) selectNew(edit((site) => add(site, app.floor, kind, { ...make(site), polygon })));
    set();
    return polygon.length > 0;
  }

  return {
    name: kind,
    hint: () => (corners.length && !app.dragging ? "Click the next corner. Click the first one to close the outline." : "Drag out a rectangle, or click each corner of an outline."),
    finish,
    back: () => (set(), corners.pop() !== undefined),
    hover: (p, event) => (pointer = p && snap(p, event, anchors())),
    tap(p, event) {
      const { at } = snap(p, event, anchors());
      if (!anchors().some((anchor) => distance(anchor, at) === 0)) announce(`Corner ${corners.push(at)}.`);
      else if (corners.length >= 3) finish();
    },
    grab(p, event) {
      if (corners.length) return null;
      const from = snap(p, event, []).at;
      return {
        move(to, event) {
          pointer = snap(to, event, []);
          corners = cornersOf(boundsOf([from, pointer.at]) ?? [from, from]);
        },
        end: finish,
        cancel: () => (corners = []),
      };
    },
    paint() {
      const outline = pointer && !app.dragging ? [...corners, pointer.at] : corners;
      shapes([outline], { fill: "#3d35c41c", stroke: colours.accent, width: 2 });
      if (app.dragging && corners.length) [0, 1].forEach((i) => paintLength(corners[i], corners[i + 1]));
      corners.forEach(paintHandle);
      if (pointer) paintSnap(pointer);
    },
  };
}

/**
 * @param {string} name
 * @param {string} hint
 * @param {(site: Site, at: Point) => import("../types.js").Ref} place
 * @returns {Tool}
 */
export function pinTool(name, hint, place) {
  /** @type {Point|null} */
  let pointer = null;
  return {
    name,
    hint: () => hint,
    hover: (p) => (pointer = p),
    tap: (p) => selectNew(edit((site) => place(site, rounded(p)))),
    paint() {
      ctx.globalAlpha = 0.6;
      if (pointer) pin(pointer, colours.accent, name === "stations" || name === "spots" ? "M-4 0h8M0-4v8" : undefined);
      ctx.globalAlpha = 1;
    },
  };
}
