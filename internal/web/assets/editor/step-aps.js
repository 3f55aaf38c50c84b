// Step 4: the access points that are already there, and devices that never move.
import { toast } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { distance } from "../lib/geometry.js";
import { icon } from "../lib/icons.js";
import { count, dBm } from "../lib/words.js";
import { canvas, onCanvas, toPlan, view } from "../map/view.js";
import { add, freeName, itemsOn, nameOf, owners } from "../site/items.js";
import { app, set } from "../state.js";
import { pinTool } from "./draw.js";
import { itemChips, toolButton } from "./parts.js";
import { useTool } from "./select.js";

/** @import { Found, Tool } from "../types.js" */

const pinPx = 16;

const byHand = pinTool("aps", "Click where the access point is.", (site, at) => add(site, app.floor, "aps", { name: freeName(site, "AP"), at }));
const stations = pinTool("stations", "Click where the device is.", (site, at) => add(site, app.floor, "stations", { name: freeName(site, "device"), at }));

/** What the agents found and the map lacks. */
export function unplaced() {
  const ownerOf = owners(app.site);
  return (app.network?.found ?? []).filter(({ radios }) => !radios.some(({ bssids = [] }) => bssids.some(ownerOf)));
}

/** @type {(found: Found) => string} */
const toolName = (found) => `found ${found.radios[0].bssids}`;

/** @type {(found: Found) => Tool} */
function placeTool(found) {
  return pinTool(toolName(found), `Put ${found.name} where it is, or on a pin that is the same device.`, (site, at) => {
    const radios = structuredClone(found.radios);
    const under = itemsOn(site, app.floor, "aps").find(({ item }) => item.at && distance(item.at, at) * view.pxPerM < pinPx);
    if (!under) return add(site, app.floor, "aps", { name: freeName(site, found.name), at, radios });
    // A radio that was listed with no address was standing in for one of these.
    under.item.radios = [...(under.item.radios ?? []).filter((radio) => radio.bssids?.length), ...radios];
    toast(`Its radios now belong to ${nameOf(under.item, under)}.`);
    return { kind: "aps", index: under.index };
  });
}

/**
 * A card is dragged onto the map, or pressed and then the map is clicked.
 * @param {Found} found
 */
function card(found) {
  const overMap = (/** @type {PointerEvent} */ event) => document.elementFromPoint(event.clientX, event.clientY) === canvas;
  const held = app.tool?.name === toolName(found);
  const bands = [...new Set(found.radios.map(({ band }) => band))].sort().join(" + ");
  const about = [found.kind !== "other" && found.ssid, `${bands} GHz`, found.rssi_dbm !== undefined && dBm(found.rssi_dbm)];
  return h("button.option.found", {
    type: "button", key: toolName(found), "aria-pressed": held,
    onclick: (/** @type {MouseEvent} */ event) => event.detail === 0 && useTool(placeTool(found)),
    onpointerdown(/** @type {PointerEvent} */ event) {
      /** @type {Element} */ (event.currentTarget).setPointerCapture(event.pointerId);
      useTool(placeTool(found));
    },
    onpointermove(/** @type {PointerEvent} */ event) {
      if (!held || !event.buttons) return;
      app.tool?.hover?.(overMap(event) ? toPlan(onCanvas(event)) : null, event);
      set();
    },
    onpointerup: (/** @type {PointerEvent} */ event) => held && overMap(event) && app.tool?.tap?.(toPlan(onCanvas(event)), event),
    onpointercancel: () => useTool(),
  }, icon("wifi"), h("span", null, h("b", null, (found.kind === "other" && found.ssid) || found.name), h("small", null, about.filter(Boolean).join(" · "))), icon("grip"));
}

/** @type {import("./parts.js").Step} */
export const apsStep = {
  title: "Your access points",
  short: "APs",
  summary: () => (app.site.aps?.length ? `${app.site.aps.length} on the map` : ""),
  body() {
    const found = unplaced();
    const [ours, others] = [found.filter(({ kind }) => kind !== "other"), found.filter(({ kind }) => kind === "other")];
    return [
      h("p.soft", null, ours.length ? `Found ${count(ours.length, "access point")} of yours. Drag each to where it really is.`
        : app.site.aps?.length ? "Drag one to move it. The signal follows." : "Put the access points that you have on the map. With none yet, go on to the next step."),
      h("div.stack.tight", { hidden: !ours.length }, ours.map(card)),
      others.length > 0 && h("details", null, h("summary", null, `${count(others.length, "other network")} heard`), h("div.stack.tight", null, others.map(card))),
      itemChips("aps", "stations"),
      toolButton("plus", "Add an access point", app.network?.found.length ? "One that was not found" : "Click where it is", byHand),
      toolButton("printer", "Add a fixed device", "A printer or a camera", stations),
    ];
  },
};
