// The plan's figures and its suggestions, to change and to adopt.
import { button, checkbox, field, numberInput, select, toast } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { count, money, percent } from "../lib/words.js";
import { goToFloor } from "../map/stage.js";
import { choose, isChosen, titleOf } from "../map/suggested.js";
import { floorName, sameName } from "../site/items.js";
import { adopt, arrange, arrangement, change, isRearranged, putBack, suggestions, verdict } from "../site/trial.js";
import { app, set } from "../state.js";
import { modelWords } from "./ap-fields.js";

/** @import { Suggestion } from "../site/trial.js" */
/** @import { Digest, Outlook } from "../types.js" */

/** More would bury the settings. */
const firstRows = 5;
let allRows = false;

/** @type {[string, (outlook: Outlook, currency?: string) => string][]} */
const figures = [
  ["Cost", ({ cost }, currency) => money(cost, currency)],
  ["Chance", ({ chance }) => (chance === null ? "?" : chance < 0.01 ? "<1%" : percent(chance))],
  ["Coverage", ({ coverage }) => percent(coverage)],
];

/** @param {Digest} report */
export function outlookPanel(report) {
  const [{ outlook, faults, pending }, planned] = [verdict(), report.options[0].outlook];
  return h("div.outlook.stack.tight", { role: "status", "aria-busy": pending || app.dragging },
    outlook && h("dl.figures", null, figures.map(([title, words]) => {
      const [now, before] = [words(outlook, app.site.currency), planned && words(planned, app.site.currency)];
      return h("div", null, h("dt", null, title), h("dd", null, h("b", null, now), before && before !== now && h("small", null, `plan: ${before}`)));
    })),
    outlook && !outlook.meets_requirements && h("small", null, "Even on paper, that is short of what you asked."),
    faults.slice(0, 4).map((fault) => h("p.notice.warn", null, fault)));
}

/** @param {Suggestion[]} chosen */
async function adoptAndSay(chosen) {
  await adopt(chosen);
  toast(`The map now shows ${chosen.length > 1 ? "them" : "that"} as done. Save it once the building matches, or undo.`);
}

/** @param {Suggestion} suggestion */
function showOnMap(suggestion) {
  const floor = app.site.floors.findIndex((_, i) => sameName(floorName(app.site, i), (suggestion.buy ?? suggestion.move)?.floor));
  if (floor >= 0 && floor !== app.floor) goToFloor(floor);
  choose(suggestion);
}

/** @param {Suggestion} suggestion */
function row(suggestion) {
  const { buy, move, leftOut } = suggestion;
  const [title, place] = [titleOf(suggestion), buy ?? move];
  const about = [app.site.floors.length > 1 && place?.floor, buy?.stage === 2 && "perhaps later"].filter(Boolean).join(", ");
  /** @type {[string, string][]} */
  const ways = buy ? (app.preview?.hardware ?? []).map(({ name }) => [name, modelWords(name)]) : [["do", "Do it"]];
  // A turned-down power belongs to the type that was planned.
  const pick = (/** @type {string} */ way) => change(suggestion, { leftOut: !way, ...(buy && way && way !== buy.hardware && { hardware: way, tx_power_dbm: undefined }) });
  return h("li", { key: suggestion.key, class: isChosen(suggestion) && "chosen" },
    h("button.name", { type: "button", "aria-pressed": isChosen(suggestion), onclick: () => showOnMap(suggestion) }, h("b", null, title), about && h("small", null, about)),
    select(leftOut ? "" : buy?.hardware ?? "do", [...ways, ["", "Leave out"]], pick, { "aria-label": buy ? `Model of ${title}` : title }),
    button("Adopt", () => adoptAndSay([suggestion]), { "aria-label": `Adopt ${title}`, disabled: leftOut }),
    isChosen(suggestion) && place && !leftOut && h("div.pair", null,
      buy && field("Most power (dBm)", numberInput(buy.tx_power_dbm, (tx_power_dbm) => change(suggestion, { tx_power_dbm }), { min: -40, max: 70, placeholder: "Full" })),
      field("Facing (degrees)", numberInput(place.azimuth_deg, (azimuth_deg) => change(suggestion, { azimuth_deg }), { min: -360, max: 360, placeholder: "Up" }))));
}

/** @param {Digest} report */
export function suggestionList({ options }) {
  const all = suggestions();
  const kept = all.filter(({ leftOut }) => !leftOut);
  /** @type {[string, string][]} */
  const ways = options.map(({ aps, moves }, i) => {
    const moved = Object.keys(moves).length;
    return [String(i), `${moved ? `Move ${count(moved, "AP")}` : "Move none"}, buy ${aps.length || "none"}${i ? "" : " (advised)"}`];
  });
  return [
    all.length > 0 && [
      app.showPlanned && [
        kept.some(({ buy, move }) => buy ?? move) && h("small", null, "Drag a purple pin to try another place."),
        h("ul.suggestions", { "aria-label": "Suggestions" }, all.filter((suggestion, i) => allRows || i < firstRows || isChosen(suggestion)).map(row)),
        all.length > firstRows && button(allRows ? "List fewer" : `List all ${all.length}`, () => ((allRows = !allRows), set()), { class: "quiet", "aria-expanded": allRows }),
        h("div.row", null,
          kept.length > 1 && button("Adopt all", () => adoptAndSay(kept)),
          isRearranged() && button("Put them back", putBack)),
      ],
      checkbox("Show the plan on the map", app.showPlanned, (showPlanned) => set({ showPlanned })),
    ],
    options.length > 1 && field("Way to try", select(String(arrangement().option), ways, (i) => arrange({ option: Number(i) }))),
  ];
}
