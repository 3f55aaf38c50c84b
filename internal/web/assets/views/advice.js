// What the admin should do next, most pressing first.
import { unplaced } from "../editor/step-aps.js";
import { sentence } from "../lib/controls.js";
import { count } from "../lib/words.js";
import { isEmpty } from "../site/items.js";
import { isDirty } from "../site/saving.js";
import { app } from "../state.js";

/** @typedef {{title: string, text: string, action: string, view: string, step?: number}} Task */

/** A walk of fewer points than this has hardly begun. */
const fewPoints = 5;

/** @returns {Task[]} */
export function tasks() {
  const { site, server, walk } = app;
  const { report, stale, problem } = server.plan;
  if (isEmpty(site)) {
    return [{ title: "Draw your building", text: "Start from a picture of the floor. It takes about ten minutes.", action: "Start", view: "map", step: 0 }];
  }
  const missing = unplaced().filter(({ kind }) => kind !== "other").length;
  const walked = (walk?.points.length ?? 0) >= fewPoints;
  const advice = (report?.advice ?? []).filter(({ kind }) => kind !== "measure_here" && (walked || kind !== "unseen_walls"));
  /** @type {(Task|false)[]} */
  const all = [
    isDirty() && { title: "Save the map", text: "It has changes that only this browser knows.", action: "Open the map", view: "map" },
    !!problem && { title: "The last plan failed", text: sentence(problem), action: "Try again", view: "map", step: 5 },
    missing > 0 && { title: `Place ${count(missing, "access point")}`, text: "What they hear of each other measures your walls, once they are on the map.", action: "Place", view: "map", step: 3 },
    !site.floors.some((floor) => floor.walls?.length || floor.obstacles?.length) &&
      { title: "Draw the walls", text: "Without them the building is planned as open space.", action: "Draw", view: "map", step: 2 },
    !site.zones?.length && { title: "Mark where you need WiFi", text: "Until you do, all of each floor counts.", action: "Mark", view: "map", step: 4 },
    !problem && (!report || stale) && {
      title: report ? "Update the plan" : "Make a plan", text: report ? "The map or the survey has changed since the last one." : "See what to buy, and where it goes.",
      action: "Plan", view: "map", step: 5,
    },
    !!site.aps?.length && !walked && { title: "Walk round with a phone", text: "A point in each room replaces guesses about your walls with measurements.", action: "Survey", view: "survey" },
    ...advice.slice(0, 3).map(({ kind, text }) => kind === "unseen_walls"
      ? { title: "Some walls are not measured", text: "A point behind each would make the plan surer. The survey shows where to go.", action: "Survey", view: "survey" }
      : { title: titles.get(kind) ?? "From the measurements", text, action: "See the report", view: "report" }),
  ];
  return all.filter((task) => task !== false);
}

const titles = new Map([
  ["misplaced_ap", "Check where an access point is"], ["lopsided_ap", "Check an access point"], ["changed_link", "Something has changed"],
  ["promise", "A new access point, as measured"], ["implausible", "Check the map"],
]);
