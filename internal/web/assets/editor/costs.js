// Every part of a plan's cost, the budget, and where cables reach.
import { field, numberInput, select, textInput } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/words.js";
import { edit } from "../site/history.js";
import { nameOf, sameName } from "../site/items.js";
import { suggestions } from "../site/trial.js";
import { app } from "../state.js";
import { modelWords } from "./ap-fields.js";
import { toolButton } from "./parts.js";
import { mounts, spots } from "./step-areas.js";

/** @import { Item, Site } from "../types.js" */

/** A site may list hundreds of types and places. Those that the plan uses are shown in any case. */
const mostListed = 12;
/** The site file's limit. */
const mostCost = 1e9;

/** @type {(label: string, cost: number|undefined, change: (cost: number|undefined) => unknown, props?: import("../lib/dom.js").Props) => Element} */
const price = (label, cost, change, props = { required: true }) => field(label, numberInput(cost, change, { min: 0, max: mostCost, ...props }));

/** @type {<T extends {name: string}>(all: T[], part: "hardware"|"candidate") => T[]} */
function listed(all, part) {
  const used = new Set(suggestions().map(({ buy, move }) => (buy ?? { hardware: "", ...move })[part]));
  return all.filter(({ name }, i) => i < mostListed || used.has(name));
}

/** @type {(site: Site, candidate: Item) => number} */
const costAt = (site, candidate) => candidate.cost ?? site.install_cost ?? 0;

/** The site's own figure, or else the one that it has in effect. */
function usualCost() {
  const { site, preview } = app;
  return site.install_cost ?? preview?.assumed_install_cost ?? (site.candidates?.length ? costAt(site, site.candidates[0]) : undefined);
}

/** Places that had the usual cost follow it, and the others keep theirs. @param {number|undefined} cost */
function setUsualCost(cost) {
  const before = usualCost();
  edit((site) => {
    for (const candidate of site.candidates ?? []) candidate.cost = costAt(site, candidate) === before ? undefined : costAt(site, candidate);
    site.install_cost = cost;
  });
}

/** @type {(name: string, cost: number|undefined) => void} */
function setPrice(name, cost) {
  edit((site) => {
    // Once the file lists one type for sale, only those listed are. So all that are on offer get listed.
    const types = (site.hardware ??= []);
    for (const offered of app.preview?.hardware ?? []) {
      if (!types.some((type) => sameName(type.name, offered.name))) types.push({ ...offered });
    }
    Object.assign(types.find((type) => sameName(type.name, name)) ?? {}, { cost });
  });
}

function linkPrices() {
  const { mesh_anywhere, candidates = [], backhaul: { mesh, point_to_point: bridges = [] } = {} } = app.site;
  return (mesh_anywhere || candidates.some(({ wired }) => wired === false)) && [
    (mesh || !bridges.length) && price("A mesh link", mesh?.cost ?? 0, (cost) => edit((site) => ((site.backhaul ??= {}).mesh = { cost }))),
    bridges.map(({ name, cost }, i) => price(name ?? `Bridge ${i + 1}`, cost, (cost) => edit((site) => Object.assign(site.backhaul?.point_to_point?.[i] ?? {}, { cost })))),
  ];
}

/** The price of each type of AP, of each link by radio, and of installing where that differs from the usual. */
export function priceFields() {
  const { site, preview } = app;
  const places = (site.candidates ?? []).map((item, index) => ({ index, name: nameOf(item, { kind: "candidates", index }), cost: costAt(site, item) }));
  return h("div.pair", null,
    listed(preview?.hardware ?? [], "hardware").map(({ name, cost }) => price(`${modelWords(name)} AP`, cost, (cost) => setPrice(name, cost))),
    linkPrices(),
    listed(places.filter(({ cost }) => cost !== usualCost()), "candidate").map(({ index, name, cost }) =>
      price(`Installing at ${name}`, cost, (cost) => edit((site) => Object.assign(site.candidates?.[index] ?? {}, { cost })))));
}

export function moneyFields() {
  const { currency, budget } = app.site;
  return h("div.trio", null,
    field("Currency", textInput(currency, (currency) => edit((site) => (site.currency = currency)), { maxlength: 8, placeholder: "Any" })),
    price("Installing one", usualCost(), setUsualCost),
    price("Budget", budget, (budget) => edit((site) => (site.budget = budget)), { placeholder: "No limit" }));
}

export function cableFields() {
  const { mesh_anywhere, candidates = [] } = app.site;
  const marked = count(candidates.length, "marked place");
  /** @type {[string, string][]} */
  const choices = candidates.length ? [["", `Only the ${marked}`], ["mesh", `The ${marked}; mesh elsewhere`]] : [["", "Anywhere"], ["mesh", "Nowhere new: link by mesh"]];
  return [
    field("Where cables reach", select(mesh_anywhere ? "mesh" : "", choices, (mesh) => edit((site) => (site.mesh_anywhere = mesh ? true : undefined)))),
    h("details", null, h("summary", null, "Mark where cables reach"), h("div.stack.tight", null,
      toolButton("plug", "Draw an area", "Ceiling that a cable can reach", mounts),
      toolButton("pin", "Add a spot", "A spare network socket", spots))),
  ];
}
