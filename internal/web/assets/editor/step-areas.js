// Step 5: where WiFi is needed, and where an AP may and may not go.
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/words.js";
import { add, freeName, isOutdoors, itemsOn } from "../site/items.js";
import { outlinesOf } from "../site/outline.js";
import { app, set } from "../state.js";
import { doubtNotice } from "./doubts.js";
import { areaTool, pinTool } from "./draw.js";
import { areaDoubts, isExtentKnown, wholeFloorButton } from "./extent.js";
import { itemChips, toolButton } from "./parts.js";
import { placeFields } from "./place.js";

/** The planner's own guess at cabling and mounting one AP, unless the site has one. Zero would make it look free. */
const installCost = () => (app.site.install_cost === undefined ? 100 : undefined);

const zones = areaTool("zones", (site) => ({ name: freeName(site, "area") }));
export const mounts = areaTool("candidates", (site) => ({ name: freeName(site, "ceiling"), cost: installCost() }));
export const spots = pinTool("spots", "Click where an access point could go.", (site, at) =>
  add(site, app.floor, "candidates", { name: freeName(site, "spot"), at, cost: installCost() }));
const forbidden = areaTool("forbidden", (site) => ({ name: freeName(site, "no-go") }));

/** @type {import("./parts.js").Step} */
export const areasStep = {
  title: "Where you need WiFi",
  short: "Areas",
  summary: () => (app.site.zones?.length ? count(app.site.zones.length, "area") : ""),
  doubts: areaDoubts,
  isJudged: isExtentKnown,
  body() {
    const unwalled = outlinesOf(app.floor)?.length === 0 && !isOutdoors(app.site, {}) && !itemsOn(app.site, app.floor, "zones").length;
    return [
      placeFields(),
      h("p.soft", null, app.site.zones?.length ? "Red hatching shows where the signal falls short today." : "Mark what must have a good signal. The plan is made to cover it."),
      unwalled && doubtNotice({
        title: "The floor has no outline.",
        advice: "Its walls enclose nothing. Draw the outside wall, or else an area that keeps to the building.",
        remedies: button("Go to the walls", () => set({ step: 2 })),
      }),
      wholeFloorButton(),
      toolButton("zone", "Draw a WiFi area", "A room, a wing or a yard", zones),
      itemChips("zones", "candidates", "forbidden", "leak_limits"),
      h("details", null, h("summary", null, "Limit where new APs may go"), h("div.stack.tight", null,
        h("small", null, app.site.candidates?.length ? "New APs go only in the mounting areas and spots." : "With none of these, a new AP may go anywhere in a WiFi area."),
        toolButton("plug", "Draw a mounting area", "Ceiling that a cable can reach", mounts),
        toolButton("pin", "Add a mounting spot", "A spare network socket", spots),
        toolButton("ban", "Draw a no-go area", "No AP may go here", forbidden))),
    ];
  },
};
