// Pieces that several steps share.
import { h } from "../lib/dom.js";
import { usingKeys } from "../lib/focus.js";
import { icon } from "../lib/icons.js";
import { capital } from "../lib/words.js";
import { itemsOn, nameOf } from "../site/items.js";
import { app } from "../state.js";
import { choose, selectTool, useTool } from "./select.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Icon } from "../lib/icons.js" */
/** @import { Kind, Tool } from "../types.js" */

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {string} short Its name where there is little room.
 * @property {() => string} summary What has been done; empty while nothing has.
 * @property {() => import("./doubts.js").Doubt[]} [doubts]
 * @property {() => boolean} [isJudged] False while its doubts wait on the server. It has no tick until then.
 * @property {() => Tool} [tool] The one to start with.
 * @property {() => Child} body
 */

export const floor = () => app.site.floors[app.floor];

/**
 * A button that takes up a tool, or puts it down again. The keyboard has Escape for that, and needs the way to the map.
 * @type {(name: Icon, title: string, help: string, tool: Tool) => Element}
 */
export function toolButton(name, title, help, tool) {
  const held = app.tool?.name === tool.name;
  return h("button.option", { type: "button", "aria-pressed": held, onclick: () => useTool(held && !usingKeys() ? selectTool : tool) },
    icon(name), h("span", null, h("b", null, title), h("small", null, help)));
}

/**
 * Lists what is on this floor, which is also how a keyboard reaches it.
 * @type {(...kinds: Kind[]) => Child}
 */
export function itemChips(...kinds) {
  const items = itemsOn(app.site, app.floor, ...kinds);
  return items.length > 0 && h("div.chips", { role: "group", "aria-label": "On this floor" }, items.slice(0, 60).map(({ item, ...ref }) =>
    h("button.chip", {
      type: "button", "aria-pressed": app.selection.some(({ kind, index }) => kind === ref.kind && index === ref.index),
      onclick: () => (useTool(), choose([ref])),
    }, nameOf(item, ref))));
}

/** From the one that stops least signal to the one that stops most. */
export function wallMaterials() {
  const thin = (app.preview?.materials ?? []).filter(({ name, loss_db }) => loss_db > 0 && name !== "slab" && name !== "building");
  return thin.sort((a, b) => Number(a.name === "generic") - Number(b.name === "generic") || a.loss_db - b.loss_db);
}

/** @param {string} material */
export const materialWords = (material) => (material === "generic" ? "Not sure" : capital(material));
