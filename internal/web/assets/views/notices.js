// What stands at the top of every view: doubts that probably change the advice, and who else can reach the page.
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { count } from "../lib/words.js";
import { edit } from "../site/history.js";
import { isDirty } from "../site/saving.js";
import { app, set } from "../state.js";
import { phonesNotice } from "../survey/pairing.js";
import { loadedChecks } from "../survey/walk.js";

/** Those that the user has read and folded away. A new one unfolds them all. @type {string[]} */
let folded = [];
/** @type {string[]} */
let listed = [];

export function checks() {
  const { report, stale } = app.server.plan;
  // An old report's doubts may have been mended. In its own view the report shows them itself.
  const reported = report && !stale && !isDirty() ? report.checks : [];
  const all = [...new Set([...(app.preview?.checks ?? []), ...loadedChecks(), ...reported])];
  // The editor's steps tell of a floor that is left out, and offer the remedy.
  if (app.view === "map") return all.filter((check) => !/^Floors? .* no zone, so/.test(check));
  return app.view === "report" && report ? all.filter((check) => !report.checks.includes(check)) : all;
}

function checkList() {
  // A change in this bar's height would shift the map under a tool that is drawing.
  if (app.view !== "map" || (app.tool?.name === "select" && !app.dragging)) listed = checks();
  const all = listed;
  const open = all.some((check) => !folded.includes(check));
  return all.length > 0 && h("div.checks", null, icon("alert"),
    open ? h("ul", { tabindex: 0, "aria-label": "To check" }, all.map((check) => h("li", null, h("b", null, "Check: "), check))) : h("b", null, `${count(all.length, "thing")} to check`),
    open && !!app.site.checks?.length && h("button.button", { type: "button", onclick: () => edit((site) => void delete site.checks) }, "I have checked the import"),
    h("button.button", { type: "button", "aria-expanded": open, onclick: () => ((folded = open ? all : []), set()) }, open ? "Hide" : "Show"));
}

export const notices = () => [checkList(), phonesNotice()];
