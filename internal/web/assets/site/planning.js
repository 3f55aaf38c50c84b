// Asks for a plan, and tells of the newest.
import { call } from "../lib/api.js";
import { count, percent } from "../lib/words.js";
import { app, set } from "../state.js";
import { refresh, save } from "./saving.js";

/** @import { Digest } from "../types.js" */

/** An agent may take a moment to start, and meanwhile still shows the last failure. */
const startMs = 2000;
const giveUpMs = 15_000;
let waiting = false;

export const isPlanning = () => waiting || app.server.plan.planning;

export async function makePlan() {
  waiting = true;
  set();
  try {
    if (!(await save())) return;
    const before = await call("POST", "web/plan");
    for (const start = performance.now(); app.online; ) {
      await new Promise((resume) => setTimeout(resume, 400));
      await refresh();
      const { planning, id, problem } = app.server.plan;
      if (!planning && (id !== before.id || performance.now() - start > (problem ? startMs : giveUpMs))) break;
    }
  } finally {
    waiting = false;
    set({ showPlanned: true });
  }
}

/** What a plan rests on, and what to try before it. @param {Digest} report */
export function basis({ calibrated, simulated, free_fixes }) {
  return (calibrated ? `It rests on ${simulated ? "simulated " : ""}measurements of this site.` : "It rests on typical figures for walls, not on measurements.")
    + (free_fixes ? ` First try the report’s ${count(free_fixes, "free change")} of channel or power.` : "");
}

/** @param {Digest} report */
export function outcome(report) {
  const { outlook } = report.options[0];
  return [
    outlook && `Expected coverage ${outlook.coverage === report.coverage_now ? "is" : `goes from ${percent(report.coverage_now)} to`} ${percent(outlook.coverage)}.`,
    !outlook?.meets_requirements ? "That is still short of what you asked; the report says where."
      : outlook.chance !== null && `The chance that it meets every requirement in the real building is ${percent(outlook.chance)}.`,
    basis(report),
  ].filter(Boolean).join(" ");
}
