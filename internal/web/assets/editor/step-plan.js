// Step 6: what a plan needs to know, and its answer.
import { button, field, select, sentence, textInput } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { bands } from "../lib/words.js";
import { edit } from "../site/history.js";
import { basis, isPlanning, makePlan } from "../site/planning.js";
import { isDirty } from "../site/saving.js";
import { arrangement, isCurrent, isRearranged } from "../site/trial.js";
import { app } from "../state.js";
import { cableFields, moneyFields, priceFields } from "./costs.js";
import { placeFields } from "./place.js";
import { outlookPanel, suggestionList } from "./trying.js";

/** @import { Digest } from "../types.js" */

function settings() {
  const { site, preview } = app;
  return h("div.stack", null, placeFields(), moneyFields(), cableFields(),
    h("details", null, h("summary", null, "Name, band and prices"), h("div.stack", null,
      h("div.pair", null,
        field("Name of the site", textInput(site.name, (name) => edit((site) => (site.name = name)))),
        field("Band to plan for", select(String(preview?.band ?? 5), bands, (band) => edit((site) => (site.band = Number(band)))))),
      priceFields())));
}

/** An old plan stays to be tried on the changed site, so that adopting one suggestion keeps the others. @param {Digest} report */
function answer(report) {
  const current = isCurrent();
  return h("div.answer.stack", null,
    h("h3", null, !current ? "The last plan, on the site as it is now" : isRearranged() || arrangement().option ? "The plan, as you have changed it" : report.title),
    app.showPlanned && outlookPanel(report),
    suggestionList(report),
    h("small", null, "The chance is of meeting every requirement in the real building; the map is on paper. ", basis(report)),
    current && h("div.row", null,
      h("a.button.primary", { href: "#report" }, icon("report"), "Open the report"),
      h("a.button", { href: "#survey" }, report.calibrated ? "Measure more" : "Measure to be sure")));
}

async function planAndShow() {
  await makePlan();
  requestAnimationFrame(() => document.querySelector(".answer h3")?.scrollIntoView({ block: "nearest" }));
}

/** @type {import("./parts.js").Step} */
export const planStep = {
  title: "Plan",
  short: "Plan",
  summary: () => (isCurrent() && app.server.plan.report?.headline) || "",
  body() {
    const [planning, { report, problem }] = [isPlanning(), app.server.plan];
    return [
      report && !planning ? answer(report) : h("p.soft", null, "apscout looks for the cheapest way to cover your areas, and says what each step up in cost buys."),
      settings(),
      problem && !planning && h("p.notice.bad", { role: "alert" }, sentence(problem)),
      (planning || !report || !isCurrent() || problem) &&
        button(planning ? "Planning…" : isDirty() ? "Save and make a plan" : "Make a plan", planAndShow, { class: `primary large plan ${planning ? "working" : ""}`, disabled: planning }),
    ];
  },
};
