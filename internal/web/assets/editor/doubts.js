// What makes a step look wrong. While one stands, the step has no tick.
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { cornersOf } from "../lib/geometry.js";
import { recall, remember } from "../lib/storage.js";
import { ctx, disc, shapes } from "../map/pen.js";
import { toPlan, view } from "../map/view.js";
import { app, set } from "../state.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Point } from "../types.js" */

/**
 * @typedef {object} Doubt
 * @property {string} title
 * @property {string} advice
 * @property {Point[][]} [areas] Shaded on the map,
 * @property {Point[][]} [except] but for these.
 * @property {Point[]} [spots] Ringed on the map.
 * @property {boolean} [ofSite] It is not about the floor in view.
 * @property {Child} [remedies]
 * @property {{words: string, key: string, size?: number}} [meant] How the user says that it is right. That holds for this key, until the size grows by much.
 */

const mostKept = 100;
const mostGrowth = 1.5;
const orange = "#e06c00";

/** The key and size of each doubt that the user has answered, which this browser remembers. @type {Map<string, number>|undefined} */
let answered;

const storeKey = () => "meant:" + app.server.file;
const answers = () => (answered ??= new Map(recall(storeKey())));

/** @param {{key: string, size?: number}} meant */
export function settle({ key, size = 0 }) {
  remember(storeKey(), [...answers().set(key, size)].slice(-mostKept));
  set();
}

/** @param {Doubt} doubt */
export const stands = ({ meant }) => !meant || (meant.size ?? 0) > mostGrowth * (answers().get(meant.key) ?? -1);

/** @param {Doubt} doubt */
export function doubtNotice({ title, advice, remedies, meant }) {
  return h("div.notice.warn.doubt.stack.tight", { key: title },
    h("p", { role: "alert" }, h("b", null, title), " ", advice),
    (remedies || meant) && h("div.row", null, remedies, meant && button(meant.words, () => settle(meant))));
}

/** @param {Doubt} doubt */
export function paintDoubt({ areas = [], except = [], spots = [] }) {
  ctx.save();
  for (const polygon of except) {
    shapes([cornersOf([toPlan([0, 0]), toPlan([view.width, view.height])]), polygon], { closed: true });
    ctx.clip("evenodd");
  }
  shapes(areas, { fill: orange + "59", stroke: orange, width: 2 });
  ctx.restore();
  for (const spot of spots) disc(spot, 9, { stroke: orange, width: 2.5 });
}
