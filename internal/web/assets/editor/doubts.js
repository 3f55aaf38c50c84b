// What makes a step look wrong. While one stands, the step has no tick.
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { recall, remember } from "../lib/storage.js";
import { app, set } from "../state.js";

/** @import { Child } from "../lib/dom.js" */

/**
 * @typedef {object} Doubt
 * @property {string} title
 * @property {string} advice
 * @property {Child} [remedies]
 * @property {{words: string, key: string}} [meant] How the user says that it is right. That holds while the key is the same.
 */

const mostKept = 100;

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
