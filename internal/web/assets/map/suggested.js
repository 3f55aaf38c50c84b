// The report's suggestions on the map, where they can be dragged.
import { announce } from "../lib/focus.js";
import { distance, rounded } from "../lib/geometry.js";
import { isOn } from "../site/items.js";
import { arrange, arrangement, change, indexOfAP, isShown, suggestions } from "../site/trial.js";
import { app, set } from "../state.js";
import { colours, disc, glyph, label, paintFacing, pin, shapes } from "./pen.js";
import { view } from "./view.js";

/** @import { Suggestion } from "../site/trial.js" */
/** @import { Drag, Landmark, Point } from "../types.js" */

const pinPx = 18;
/** With more than this many, names would hide the map. */
const mostNamed = 24;

/** The key of the one that was last touched. */
let chosen = "";

/** @param {Suggestion} suggestion */
export const isChosen = ({ key }) => key === chosen && !app.selection.length;

/** @param {Suggestion} suggestion */
export function choose({ key }) {
  chosen = key;
  set({ selection: [] });
}

/** @param {Suggestion} suggestion */
export const titleOf = ({ name, buy, move }) => (buy ? name : `${move ? "Move" : "Remove"} ${name}`);

const shown = () => (isShown() ? suggestions().filter(({ leftOut }) => !leftOut) : []);

function pins() {
  return shown().flatMap((suggestion) => {
    const place = suggestion.buy ?? suggestion.move;
    return place && isOn(app.site, app.floor, place) ? { suggestion, ...place } : [];
  });
}

/** @returns {Landmark[]} */
export const suggestedLandmarks = () => pins().map(({ suggestion, at }) => ({ line: [at], words: `Suggested access point: ${titleOf(suggestion)}` }));

/** @param {Point} p */
export const suggestedAt = (p) => pins().filter(({ at }) => distance(at, p) * view.pxPerM < pinPx).sort((a, b) => distance(a.at, p) - distance(b.at, p))[0];

/** Shows the row of the suggestion at a point, and reports whether there is one. @param {Point} p */
export function tapSuggested(p) {
  const hit = suggestedAt(p);
  if (!hit) return false;
  choose(hit.suggestion);
  announce(`Selected: ${titleOf(hit.suggestion)}.`);
  requestAnimationFrame(() => document.querySelector(".suggestions .chosen")?.scrollIntoView({ block: "nearest" }));
  return true;
}

/** @type {(from: Point) => Drag|null} */
export function grabSuggested(from) {
  const [hit, before] = [suggestedAt(from), arrangement()];
  if (!hit) return null;
  choose(hit.suggestion);
  document.querySelector(".outlook")?.scrollIntoView({ block: "nearest" });
  return {
    move: (to) => change(hit.suggestion, { at: rounded([hit.at[0] + to[0] - from[0], hit.at[1] + to[1] - from[1]]) }),
    end: () => announce("Moved."),
    cancel: () => arrange(before),
  };
}

export function paintSuggested() {
  for (const { name, buy, move } of shown()) {
    const ap = !buy && app.site.aps?.[indexOfAP(app.site, name)];
    if (!ap || !ap.at || !isOn(app.site, app.floor, ap)) continue;
    if (move && isOn(app.site, app.floor, move)) shapes([[ap.at, move.at]], { stroke: colours.accent, width: 2, dash: [6, 5] });
    disc(ap.at, 14, { fill: "#ffffffa0" }); // It is no longer there.
    if (!move) glyph(ap.at, "M-9-9l18 18M9-9l-18 18", colours.bad, 2.5);
  }
  const all = pins();
  for (const { suggestion, at, azimuth_deg } of all) {
    if (isChosen(suggestion)) disc(at, 18, { stroke: colours.accent, width: 2.5 });
    paintFacing(at, azimuth_deg, colours.accent);
    pin(at, colours.accent, suggestion.buy && "M-5 0h10M0-5v10");
    if (all.length <= mostNamed || view.pxPerM > 14 || isChosen(suggestion)) label(at, titleOf(suggestion), { dy: 28, plate: colours.accent, colour: colours.paper });
  }
}
