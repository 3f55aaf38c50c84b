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
 * @property {Child} [remedies]
 * @property {{words: string, key: string}} [meant] How the user says that it is right. That holds while the key is the same.
 */

const mostKept = 100;
const orange = "#e06c00";

/** @type {string[]|undefined} */
let settled;

const storeKey = () => "meant:" + app.server.file;
const settledKeys = () => (settled ??= /** @type {string[]} */ (recall(storeKey()) ?? []));

/** @param {string} key */
export function settle(key) {
  remember(storeKey(), (settled = [...settledKeys().slice(-mostKept), key]));
  set();
}

/** @param {Doubt} doubt */
export const stands = ({ meant }) => !meant || !settledKeys().includes(meant.key);

/** @param {Doubt} doubt */
export function doubtNotice({ title, advice, remedies, meant }) {
  return h("div.notice.warn.doubt.stack.tight", { key: title },
    h("p", { role: "alert" }, h("b", null, title), " ", advice),
    (remedies || meant) && h("div.row", null, remedies, meant && button(meant.words, () => settle(meant.key))));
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
