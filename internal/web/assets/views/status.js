// The status view: what to do next, and what the radios hear.
import { button, sentence } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { ago, bandOf, count, dBm, percent } from "../lib/words.js";
import { owners } from "../site/items.js";
import { outcome } from "../site/planning.js";
import { app, levelOf, set } from "../state.js";
import { tasks } from "./advice.js";
import { agentsCard } from "./agents.js";
import { checkupCard } from "./checkup.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Heard, OwnRadio } from "../types.js" */

const shortList = 8;
/** The lists that have been opened in full. @type {Set<string>} */
const unfolded = new Set();

function nextCard() {
  const all = tasks().slice(0, 4);
  return h("section.card.stack", null, h("h2", null, "What to do next"),
    all.length === 0 && h("p.soft", null, "Nothing more to measure or draw: the plan is up to date."),
    h("ol.tasks", null, all.map(({ title, text, action, view, step = app.step }, i) => h("li.spread", null,
      h("div", null, h("b", null, title), h("p.soft", null, text)),
      button(action, () => (set({ step }), (location.hash = view)), { class: i === 0 && "primary" })))));
}

function planCard() {
  const { report } = app.server.plan;
  if (!report) return null;
  return h("section.card.stack.verdict", null,
    h("div.spread", null, h("span.soft", null, "The plan"), report.generated_at && h("small", null, new Date(report.generated_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }))),
    h("h2", null, report.headline),
    h("div.gauge", { style: `--now: ${percent(report.coverage_now)}; --planned: ${percent(report.options[0].outlook?.coverage ?? 0)}` }),
    h("p.soft", null, outcome(report)),
    h("div", null, h("a.button", { href: "#report" }, icon("report"), "Open the report")));
}

/** @param {OwnRadio} radio */
function radioCard(radio) {
  /** @type {(label: string, value: string|false) => Child} */
  const fact = (label, value) => value && h("div", null, h("dt", null, label), h("dd", null, value));
  return h("li.card.stack", null,
    h("div.spread", null,
      h("div", null, h("h3", null, owners(app.site)(radio.address) ?? radio.agent), h("small", null, radio.ssid && `${radio.ssid} · `, radio.interface)),
      radio.frequency_mhz ? h("span.tag", null, `${bandOf(radio.frequency_mhz)} GHz · ch ${radio.channel ?? "?"}`) : h("span.tag.warn", null, "Off")),
    h("dl.facts", null,
      fact("Clients", String(radio.clients)), fact("Power", radio.tx_power_dbm !== undefined && dBm(radio.tx_power_dbm)),
      fact("Noise", radio.noise_dbm !== undefined && dBm(radio.noise_dbm)), fact("Busy", radio.busy_share !== undefined && percent(radio.busy_share))));
}

/**
 * Every line spans 24 dB or more, so that a steady link looks steady.
 * @param {Heard} row
 */
function sparkline({ hours_dbm: hours = [] }) {
  const levels = hours.filter((level) => level !== null);
  if (levels.length < 2) return h("small", null, "–");
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const y = (/** @type {number} */ level) => (14 - ((level - (low + high) / 2) * 24) / Math.max(24, high - low)).toFixed(1);
  const d = hours.map((level, i) => (level === null ? "" : `${hours[i - 1] ? "L" : "M"}${98 - 2 * i} ${y(level)}h0`)).join("");
  const words = `From ${dBm(low)} to ${dBm(high)} over ${count(levels.length, "hour")}`;
  return h("span", { title: words }, h("svg.spark", { viewBox: "0 0 100 28", role: "img", "aria-label": words }, h("path", { d })));
}

/** @type {(title: string, rows: Heard[], empty: string) => Element} */
function heardTable(title, rows, empty) {
  const ownerOf = owners(app.site);
  const shown = unfolded.has(title) ? rows : rows.slice(0, shortList);
  return h("section.card.stack", null, h("h2", null, title, " ", h("small", null, rows.length || "")),
    rows.length === 0 ? h("p.soft", null, empty) : h("table.heard", null,
      h("thead", null, h("tr", null, h("th", null, "Device"), h("th.wide-only", null, "Heard by"), h("th", null, "Signal"), h("th", null, "History"))),
      h("tbody", null, shown.map((row) => {
        const [name, levelDBm] = [ownerOf(row.transmitter), row.now_dbm ?? row.rssi_dbm];
        const level = levelOf(levelDBm);
        const title = name ?? (row.kind === "client" ? "" : row.ssid || (row.kind === "peer" ? "Mesh or bridge peer" : "Hidden network"));
        return h("tr", null,
          h("th", null, title || row.transmitter, h("small", null, title && `${row.transmitter} · `, `ch ${row.channel ?? "?"}`)),
          h("td.wide-only", null, ownerOf(row.receiver) ?? row.agent, h("small", null, ago(row.age_seconds))),
          h("td.signal", null, h("i.swatch", { style: `--colour: ${level.colour}` }), dBm(levelDBm), row.kind === "client" && h("small", null, level.name === "None" ? "Faint" : level.name)),
          h("td", null, sparkline(row)));
      }))),
    shown.length < rows.length && h("div", null, button(`Show all ${rows.length}`, () => (unfolded.add(title), set()), { class: "quiet" })));
}

export function status() {
  const { network } = app;
  return h("div.status.stack", null,
    h("h1.unseen", null, "Status"),
    network?.simulated && h("p.notice", null, "These radios are simulated."),
    network?.problems.map((problem) => h("p.notice.warn", null, sentence(problem))),
    checkupCard(),
    h("div.columns", null, nextCard(), planCard()),
    agentsCard(),
    network && network.radios.length > 0 && [
      h("ul.radios", { "aria-label": "Radios" }, network.radios.map(radioCard)),
      h("div.columns", null,
        heardTable("Clients", [...network.clients].reverse(), "Nobody is connected."),
        heardTable("Neighbours", network.neighbors, "None has been heard yet. Radios scan now and then, when they are idle.")),
    ]);
}
