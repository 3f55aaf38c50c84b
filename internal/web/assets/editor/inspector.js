// The details of what is selected.
import { button, checkbox, field, iconButton, numberInput, select, textInput } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { capital, count, dBm } from "../lib/words.js";
import { nounOf, sizeOf } from "../site/describe.js";
import { edit } from "../site/history.js";
import { itemAt, nameOf, nouns, owners } from "../site/items.js";
import { follows } from "../site/outline.js";
import { lengthInput, lengthText } from "../site/units.js";
import { app, set } from "../state.js";
import { apFields } from "./ap-fields.js";
import { materialWords, wallMaterials } from "./parts.js";
import { uses } from "./place.js";
import { deleteSelection } from "./select.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Item, Kind } from "../types.js" */

/** @type {[string, string][]} */
const levels = [["-60", "Fast downloads (−60 dBm)"], ["-67", "Calls and video (−67 dBm)"], ["-75", "Web and mail (−75 dBm)"], ["-80", "Sensors (−80 dBm)"]];

/**
 * Sets keys on everything selected. One that is undefined goes back to its default.
 * @param {Item} keys
 */
function change(keys) {
  edit((site) => app.selection.forEach((ref) => Object.assign(itemAt(site, app.floor, ref), keys)));
}

/** @type {(item: Item, usual: string|number) => Element} The usual height is in words, or in metres. */
function height(item, usual) {
  const placeholder = typeof usual === "number" ? lengthText(usual) : usual;
  return field("Height", lengthInput(item.height_m, (height_m) => change({ height_m }), { placeholder }));
}

/** @type {(item: Item, names: string[]) => Element} */
function material(item, names) {
  const mixed = app.selection.some((ref) => itemAt(app.site, app.floor, ref).material !== item.material);
  return field("Made of", select(mixed ? "Mixed" : item.material?.toLowerCase() ?? "generic", names.map((name) => [name, materialWords(name)]), (material) => change({ material })));
}

/** @type {(item: Item) => Child} */
function stationFields(item) {
  const ownerOf = owners(app.site);
  const clients = (app.network?.clients ?? []).filter(({ transmitter }) => !ownerOf(transmitter));
  return [
    field("MAC address", textInput(item.mac, (mac) => change({ mac }), { list: "clients", placeholder: clients.length ? "Pick a client" : "02:00:00:aa:bb:cc" })),
    h("datalist", { id: "clients" }, clients.map((client) => h("option", { value: client.transmitter }, `${dBm(client.rssi_dbm)} at ${client.agent}`))),
    height(item, 1),
  ];
}

/** @type {(item: Item) => Child} */
function zoneFields(item) {
  const use = item.use ?? app.site.use;
  const unset = "min_rate_mbps" in item ? "Its bit rate" : use && "What is usual there";
  return [
    follows(app.site, app.floor, item) && h("small", null, "It follows the walls, until you reshape it."),
    field("Kind of area", select(item.use?.toLowerCase() ?? "", [["", "Like the whole site"], ...uses], (use) => change({ use: use || undefined }))),
    field("Good enough for", select(String(item.min_signal_dbm ?? (unset ? "" : -67)), unset ? [["", unset], ...levels] : levels,
      (level) => change({ min_signal_dbm: Number(level) || undefined }))),
    h("div.pair", null,
      field("Cover (%)", numberInput(item.coverage && +(item.coverage * 100).toFixed(2), (share) => change({ coverage: share && share / 100 }), { min: 0, max: 100, placeholder: "95" })),
      item.demand_mbps === undefined
        ? field("People", numberInput(item.users, (users) => change({ users, mbps_per_user: users && item.mbps_per_user }), { min: 0, placeholder: use ? "Usual" : "Few" }))
        : field("Mbit/s", numberInput(item.demand_mbps, (demand_mbps) => change({ demand_mbps }), { min: 0 }))),
  ];
}

/** @type {Partial<Record<Kind, (item: Item) => Child>>} */
const fields = {
  walls: (item) => h("div.pair", null, material(item, wallMaterials().map(({ name }) => name)), height(item, "Full")),
  obstacles: (item) => h("div.pair", null,
    material(item, (app.preview?.materials ?? []).filter(({ name }) => name !== "slab").sort((a, b) => b.loss_db_per_m - a.loss_db_per_m).map(({ name }) => name)),
    height(item, "Full")),
  aps: (item) => apFields(item, change, height(item, 2.5)),
  stations: stationFields,
  zones: zoneFields,
  candidates: (item) => [
    h("div.pair", null, field("Cost to install", numberInput(item.cost, (cost) => change({ cost }), { min: 0, placeholder: app.site.install_cost ?? 0 })), height(item, app.site.use ? "Usual" : 2.5)),
    checkbox("A network cable reaches here", item.wired !== false, (wired) => change({ wired: wired ? undefined : false })),
  ],
  leak_limits: (item) => field("Strongest allowed (dBm)", numberInput(item.max_signal_dbm, (max_signal_dbm) => change({ max_signal_dbm }), { min: -150, max: 0, required: true })),
};

export function inspector() {
  const [ref, ...others] = app.selection;
  if (!ref) return null;
  const item = itemAt(app.site, app.floor, ref);
  const alike = others.every(({ kind }) => kind === ref.kind);
  const drawn = ref.kind === "walls" || ref.kind === "obstacles";
  return h("section.inspector.stack", { key: JSON.stringify([ref, app.floor, others.length]), "aria-label": "Selection" },
    h("div.spread", null,
      h("h3", null, others.length ? count(app.selection.length, alike ? nouns[ref.kind] : "thing") : capital(nounOf(item, ref.kind)), " ", h("small", null, !others.length && sizeOf(item, ref.kind))),
      h("div.row", null,
        iconButton("trash", "Delete", deleteSelection, { class: "danger" }),
        button("Done", () => set({ selection: [] })))),
    !others.length && !drawn && field("Name", textInput(item.name, (name) => change({ name }), { placeholder: nameOf({}, ref) })),
    (!others.length || (alike && drawn)) && fields[ref.kind]?.(item));
}
