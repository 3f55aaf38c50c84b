// The survey on the map: its points, the spots to visit, and where the admin stands.
import { distance, rounded } from "../lib/geometry.js";
import { colours, disc, glyph, label } from "../map/pen.js";
import { reachM, view } from "../map/view.js";
import { floorName, isOn } from "../site/items.js";
import { app, levelOf, set } from "../state.js";
import { waiting } from "./walk.js";

/** @import { Point, Tool } from "../types.js" */
/** @import { Place } from "./walk.js" */

/** @type {Place|null} */
let standing = null;

/** @type {<T extends Place>(places: T[]|undefined) => T[]} */
const onThisFloor = (places = []) => places.filter((place) => isOn(app.site, app.floor, place));

/** Where the admin has said that they stand. */
export const here = () => (standing && isOn(app.site, app.floor, standing) ? standing : null);

/** The point that was taken there before, if any. */
export const pointHere = () => onThisFloor(app.walk?.points).filter(({ at }) => String(at) === String(standing?.at)).at(-1);

export const nextSpots = () => onThisFloor(app.walk?.next);

/** @param {Point|null} at */
export function standAt(at) {
  standing = at && { floor: floorName(app.site, app.floor), at };
  set();
}

/** @type {(at: Point, small: boolean, pending?: boolean) => void} */
function paintSilence(at, small, pending) {
  disc(at, small ? 4 : 12, { fill: colours.paper, stroke: colours.bad, dash: pending ? [3, 2] : [] });
  if (!small) glyph(at, "M-3.5-3.5l7 7M3.5-3.5l-7 7", colours.bad, 2);
}

export function paintPoints() {
  const points = onThisFloor(app.walk?.points);
  const small = points.length > 60 && view.pxPerM < 30;
  for (const { at, rssi_dbm } of points) {
    if (rssi_dbm === null) {
      paintSilence(at, small);
      continue;
    }
    if (!small) disc(at, 16, { fill: colours.paper, stroke: "#161b2650", width: 1 });
    disc(at, small ? 4 : 14, { fill: levelOf(rssi_dbm).colour, stroke: small ? colours.ink : undefined, width: 1 });
    if (!small) label(at, `−${Math.round(-rssi_dbm)}`, { plate: null });
  }
}

/** @type {Tool} */
export const surveyTool = {
  name: "survey",
  hint: () => (app.online ? "" : "Out of range. You can still mark “No signal”."),
  tap(p, event) {
    if (app.busy) return;
    const near = [...onThisFloor(app.walk?.points), ...nextSpots()].filter(({ at }) => distance(at, p) < Math.min(reachM(event), 12 / view.pxPerM));
    standAt(near.sort((a, b) => distance(a.at, p) - distance(b.at, p))[0]?.at ?? rounded(p));
  },
  grab(p, event) {
    const from = here()?.at;
    return from && !app.busy && distance(from, p) < 1.5 * reachM(event) ? { move: (to) => standAt(rounded(to)), end() {}, cancel: () => standAt(from) } : null;
  },
  paint() {
    paintPoints();
    for (const { at } of onThisFloor(waiting())) paintSilence(at, false, true);
    nextSpots().forEach(({ at }, i) => {
      disc(at, 11, { fill: "#ffffffc0", stroke: colours.good, width: 2, dash: [4, 3] });
      disc(at, 2.5, { fill: colours.good });
      if (i === 0 && !(distance(at, here()?.at ?? [Infinity, 0]) * view.pxPerM < 50)) label(at, "Go here", { dy: -24, plate: colours.good, colour: colours.paper });
    });
    const at = here()?.at;
    if (at) {
      disc(at, 26, { fill: "#3d35c42e", stroke: "#3d35c466", width: 1 });
      if (!pointHere()) disc(at, 8, { fill: colours.accent, stroke: colours.paper, width: 3 });
    }
  },
};
