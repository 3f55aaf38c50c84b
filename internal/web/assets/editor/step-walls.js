// Step 3: walls and obstacles.
import { attempt, button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { area } from "../lib/geometry.js";
import { icon } from "../lib/icons.js";
import { count } from "../lib/words.js";
import { wallLook } from "../map/paint.js";
import { neighbourOf } from "../site/floors.js";
import { edit } from "../site/history.js";
import { floorName, listOf } from "../site/items.js";
import { countWalls } from "../site/openings.js";
import { outlinesOf } from "../site/outline.js";
import { areaText } from "../site/units.js";
import { app } from "../state.js";
import { areaTool, wallTool } from "./draw.js";
import { isExtentKnown, wallDoubts } from "./extent.js";
import { openingTool } from "./opening-tool.js";
import { floor, materialWords, toolButton, wallMaterials } from "./parts.js";
import { selectTool, useTool } from "./select.js";
import { review, suggestWalls } from "./suggest.js";

let material = "brick";
const walls = wallTool(() => material);
const [doors, windows] = [openingTool("door"), openingTool("window")];
const obstacles = areaTool("obstacles", () => ({ material: "shelving" }));

function materialChips() {
  return h("div.chips", { role: "group", "aria-label": "Material of new walls" }, wallMaterials().map(({ name, loss_db }) => {
    const [colour, width] = wallLook(name);
    const onclick = () => (useTool(walls), (material = name));
    return h("button.chip", { type: "button", "aria-pressed": name === material, title: `Takes about ${loss_db} dB off the signal`, onclick },
      h("i.stroke", { style: `--colour: ${colour}; --width: ${width}px` }), materialWords(name));
  }));
}

function advice() {
  const indoorsM2 = (outlinesOf(app.floor) ?? []).reduce((sum, outline) => sum + area(outline), 0);
  return indoorsM2 ? `The walls enclose ${areaText(indoorsM2)}, which counts as indoors. If that takes in a terrace or a garden, delete the walls there.`
    : "Trace the walls, starting with the outside. Rough is fine: measurements correct what each wall absorbs.";
}

function copyButton() {
  const other = neighbourOf(app.site, app.floor);
  if (other === undefined || floor().walls?.length || !listOf(app.site, other, "walls").length) return null;
  const copy = () => edit((site) => (site.floors[app.floor].walls = structuredClone(listOf(site, other, "walls"))));
  return button(`Copy the walls of ${floorName(app.site, other)}`, copy, { class: "quiet", icon: "layers" });
}

/** @type {import("./parts.js").Step} */
export const wallsStep = {
  title: "Walls",
  short: "Walls",
  summary() {
    const { walls = [], obstacles = [] } = floor();
    return [countWalls(walls), obstacles.length && count(obstacles.length, "obstacle")].filter(Boolean).join("; ");
  },
  doubts: () => (walls.isDrawing() ? [] : wallDoubts()),
  isJudged: isExtentKnown,
  tool: () => (floor().walls?.length ? selectTool : walls),
  body: () => review() || [
    h("p.soft", null, advice()),
    floor().image && h("button.option", { type: "button", disabled: !!app.busy, onclick: () => attempt(suggestWalls) },
      icon("wand"), h("span", null, h("b", null, "Find walls for me"), h("small", null, "Works on a clean drawing"))),
    toolButton("wall", "Draw walls", "Click from corner to corner", walls),
    app.tool === walls && materialChips(),
    !!floor().walls?.length && h("div.pair", null, toolButton("door", "Door", "Add one", doors), toolButton("window", "Window", "Add one", windows)),
    toolButton("box", "Draw an obstacle", "Shelving, machines, trees", obstacles),
    copyButton(),
  ],
};
