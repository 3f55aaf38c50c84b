// The tool that picks things, moves them and reshapes them.
import { announce, usingKeys } from "../lib/focus.js";
import { area, between, boundsOf, contains, cornersOf, distance, edges, nearestOn } from "../lib/geometry.js";
import { count } from "../lib/words.js";
import { focusMap } from "../map/crosshair.js";
import { colours, disc, shapes } from "../map/pen.js";
import { grabSuggested, suggestedAt, tapSuggested } from "../map/suggested.js";
import { reachM, view } from "../map/view.js";
import { describe } from "../site/describe.js";
import { abandon, edit } from "../site/history.js";
import { itemAt, itemsOn, pointsOf, remove, reshape } from "../site/items.js";
import { isShown } from "../site/trial.js";
import { app, set } from "../state.js";
import { paintHandle, paintSnap, snap } from "./snap.js";

/** @import { Drag, Item, Point, Ref, Site, Tool } from "../types.js" */
/** @import { Snap } from "./snap.js" */

const pinPx = 15;
/** An edge shorter than this has no room for a handle in its middle. */
const minEdgePx = 56;
const doubleTapMs = 400;

let overSomething = false;
let lastTap = { time: 0, corner: -1 };
/** @type {Snap|null} */
let snapped = null;
/** @type {Point[]|null} */
let marquee = null;

/** @type {(ref: Ref) => boolean} */
const isSelected = (ref) => app.selection.some(({ kind, index }) => kind === ref.kind && index === ref.index);

/** @type {(ref: Ref, item: Item) => [Point, Point][]} */
const edgesOf = ({ kind }, item) => (item.polygon || kind === "walls" ? edges(pointsOf(item), !!item.polygon) : []);

/**
 * Pins come first, then lines, then the smallest area that holds the point.
 * @type {(p: Point, withinM: number) => Ref|undefined}
 */
function hit(p, withinM) {
  let best;
  let bestRank = Infinity;
  for (const { item, ...ref } of itemsOn(app.site, app.floor)) {
    const lines = edgesOf(ref, item);
    // Over a plan, a tap is for reading the map, and picks only pins.
    if (lines.length && isShown() && !isSelected(ref)) continue;
    const near = lines.length ? lines.map(([a, b]) => nearestOn(p, a, b)) : pointsOf(item);
    const gap = near.reduce((least, q) => Math.min(least, distance(p, q)), Infinity);
    // An area's outline often lies on a wall. The step in hand says which is meant.
    const inStep = app.step === 4 ? ref.kind !== "walls" && ref.kind !== "obstacles" : ref.kind === "walls" || ref.kind === "obstacles";
    let rank = Infinity;
    if (!lines.length && gap < Math.max(withinM, pinPx / view.pxPerM)) rank = gap;
    else if (gap < withinM) rank = (inStep ? 1e3 : 2e3) + gap;
    else if (item.polygon && (inStep || isSelected(ref)) && contains(item.polygon, p)) rank = 1e4 + area(item.polygon);
    if (rank < bestRank) [best, bestRank] = [ref, rank];
  }
  return best;
}

/** The corners of the one selected shape, and the middles of its edges, where a drag makes a new corner. */
function handles() {
  const [ref, ...others] = app.selection;
  const item = ref && !others.length ? itemAt(app.site, app.floor, ref) : null;
  if (!item || item.at) return [];
  return [
    ...pointsOf(item).map((at, index) => ({ at, index, isNew: false })),
    ...edgesOf(ref, item).flatMap(([a, b], i) => (distance(a, b) * view.pxPerM > minEdgePx ? [{ at: between(a, b, 0.5), index: i + 1, isNew: true }] : [])),
  ];
}

/** @type {(p: Point, event: PointerEvent) => ReturnType<typeof handles>[number]|undefined} */
const handleAt = (p, event) => handles().find(({ at }) => distance(at, p) < reachM(event));

/** @type {(change: (site: Site, to: Point, event: PointerEvent, base: Site) => void) => Drag} */
export function editingDrag(change) {
  const base = app.site;
  return {
    move: (to, event) => edit((site) => change(site, to, event, base), base),
    end: () => ((snapped = null), announce("Moved.")),
    cancel: () => ((snapped = null), abandon(base)),
  };
}

/** @type {(ref: Ref, index: number, isNew: boolean) => Drag} */
function dragCorner(ref, index, isNew) {
  return editingDrag((site, to, event, base) => {
    const before = pointsOf(itemAt(base, app.floor, ref));
    const anchors = [before.at(index - 1), before[(isNew ? index : index + 1) % before.length]].filter((p) => p !== undefined);
    snapped = snap(to, event, anchors, { site: base, except: isNew ? undefined : before[index] });
    const points = pointsOf(itemAt(site, app.floor, ref));
    // A wall that ends where it starts stays closed.
    if (!isNew && index === 0 && before.length > 3 && distance(before[0], before[before.length - 1]) === 0) points[points.length - 1] = [...snapped.at];
    points.splice(index, isNew ? 0 : 1, snapped.at);
  });
}

/** @type {(from: Point) => Drag} */
function dragMarquee(from) {
  return {
    move: (to) => (marquee = cornersOf(boundsOf([from, to]) ?? [from, to])),
    end() {
      const box = marquee ?? [];
      const inside = itemsOn(app.site, app.floor).filter(({ item }) => pointsOf(item).every((p) => contains(box, p)));
      choose(inside.map(({ kind, index }) => ({ kind, index })));
      marquee = null;
    },
    cancel: () => (marquee = null),
  };
}

/** @type {(site: Site, dx: number, dy: number) => void} */
export function moveSelection(site, dx, dy) {
  for (const ref of app.selection) reshape(itemAt(site, app.floor, ref), ([x, y]) => [x + dx, y + dy]);
}

function selectionWords() {
  const [ref, ...others] = app.selection;
  return !ref ? "nothing" : others.length ? count(app.selection.length, "thing") : describe(itemAt(app.site, app.floor, ref), ref);
}

/** @param {Ref[]} selection */
export function choose(selection) {
  set({ selection });
  announce(`Selected: ${selectionWords()}.`);
}

export function deleteSelection() {
  if (!app.selection.length) return;
  announce(`Deleted: ${selectionWords()}.`);
  edit((site) => remove(site, app.floor, app.selection));
  set({ selection: [] });
}

/** @param {number} index */
function deleteCorner(index) {
  const item = itemAt(app.site, app.floor, app.selection[0]);
  if (pointsOf(item).length > (item.polygon ? 3 : 2)) edit((site) => pointsOf(itemAt(site, app.floor, app.selection[0])).splice(index, 1));
}

/** @type {Tool} */
export const selectTool = {
  name: "select",
  hint: () => (handles().length ? "Drag it, or one of its corners. Double-click a corner to remove it." : ""),
  cursor: () => (app.dragging ? "grabbing" : overSomething ? "pointer" : "grab"),
  hover(p, event) {
    overSomething = !!p && !!(suggestedAt(p) ?? handleAt(p, event) ?? hit(p, reachM(event)));
  },
  tap(p, event) {
    if (tapSuggested(p)) return;
    const handle = handleAt(p, event);
    const again = event.timeStamp - lastTap.time < doubleTapMs && handle?.index === lastTap.corner;
    lastTap = { time: event.timeStamp, corner: handle && !handle.isNew ? handle.index : -1 };
    if (handle && !handle.isNew && !event.shiftKey) return void (again && deleteCorner(handle.index));
    const ref = hit(p, reachM(event));
    const others = event.shiftKey ? app.selection.filter(({ kind, index }) => kind !== ref?.kind || index !== ref.index) : [];
    choose(ref && !(event.shiftKey && isSelected(ref)) ? [...others, ref] : others);
  },
  grab(p, event) {
    if (event.shiftKey) return dragMarquee(p);
    if (suggestedAt(p)) return grabSuggested(p);
    const handle = handleAt(p, event);
    if (handle) return dragCorner(app.selection[0], handle.index, handle.isNew);
    // A wall or an area moves only once it is selected. Otherwise every pan would shift something.
    const ref = hit(p, reachM(event));
    if (!ref || !(isSelected(ref) || itemAt(app.site, app.floor, ref).at)) return null;
    if (!isSelected(ref)) set({ selection: [ref] });
    return editingDrag((site, to) => moveSelection(site, to[0] - p[0], to[1] - p[1]));
  },
  landmarks: () => handles().flatMap(({ at, index, isNew }) => (isNew ? [] : { line: [at], words: `Corner ${index + 1}` })),
  paint() {
    for (const ref of app.selection) {
      const item = itemAt(app.site, app.floor, ref);
      if (edgesOf(ref, item).length) shapes([pointsOf(item)], { stroke: "#3d35c450", width: 11, fill: item.polygon && "#3d35c414" });
      else for (const p of pointsOf(item)) disc(p, ref.kind === "aps" ? 17 : 11, { stroke: colours.accent, width: 2.5 });
    }
    for (const { at, isNew } of handles()) {
      if (isNew) disc(at, 3.5, { fill: colours.accent, stroke: colours.paper });
      else paintHandle(at);
    }
    if (snapped) paintSnap(snapped);
    if (marquee) shapes([marquee], { fill: "#3d35c414", stroke: colours.accent, width: 1 });
  },
};

/**
 * Takes up a tool. The keyboard goes with it to the map.
 * @param {Tool} [tool]
 */
export function useTool(tool = selectTool) {
  app.tool?.finish?.();
  set({ tool, selection: tool === selectTool ? app.selection : [] });
  if (tool !== selectTool && usingKeys()) focusMap();
}

/**
 * Hands a thing that was just made to the select tool.
 * @param {Ref} ref
 */
export function selectNew(ref) {
  set({ tool: selectTool, selection: [ref] });
  announce(`Added and selected: ${selectionWords()}.`);
}
