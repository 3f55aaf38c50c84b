// Starts the page, draws the view in hand, and keeps it fresh.
import { editor, leaveEditor, nextStep, paintStep } from "./editor/editor.js";
import { listenToKeys } from "./editor/keys.js";
import { Offline, call } from "./lib/api.js";
import { sentence, toast } from "./lib/controls.js";
import { byID, h, update } from "./lib/dom.js";
import { keepingFocus, noticeKeys } from "./lib/focus.js";
import { refreshStage, startStage } from "./map/stage.js";
import { isEmpty } from "./site/items.js";
import { keepDrafts, refresh } from "./site/saving.js";
import { app, set, watch } from "./state.js";
import { survey } from "./survey/survey.js";
import { refreshWalk, waiting } from "./survey/walk.js";
import { refreshAgents } from "./views/agents.js";
import { header, views } from "./views/header.js";
import { notices } from "./views/notices.js";
import { report } from "./views/report.js";
import { status } from "./views/status.js";

const pollMs = 4000;
const networkMs = 15_000;
const checkupMs = 30_000;
let networkDue = 0;
let checkupDue = 0;
let polling = false;
let lastFailure = "";
let pressing = false;

/** @type {(title: string, text: string) => Element} */
const trouble = (title, text) => h("div.welcome", null, h("div.stack", null, h("h2", null, title), h("p.notice.bad", { role: "alert" }, text)));

function draw() {
  const onMap = app.view === "map" || app.view === "survey";
  const workspace = !onMap || app.siteProblem ? null : app.view === "map" ? editor() : survey();
  document.title = `${app.site.name || app.server.agent || "New site"} · apscout`;
  if (!pressing) {
    update(byID("header"), header());
    update(byID("notices"), notices());
    update(byID("panel"), workspace?.panel);
  }
  update(byID("chrome"), workspace?.chrome);
  update(byID("page"), app.view === "status" ? status() : app.view === "report" ? report()
    : !workspace && trouble("Mend the site file in a text editor", sentence(app.siteProblem)));
  byID("workspace").hidden = !workspace;
  byID("page").hidden = !!workspace;
  if (workspace) refreshStage();
}

/** Asks only for what the view shows, since each answer costs a router something. */
async function fetchForView() {
  const { view } = app;
  if (view === "survey" || waiting().length || (view === "status" && !app.walk)) await refreshWalk();
  if (performance.now() > networkDue && (view === "status" || (view === "map" && (app.step === 3 || !app.network)))) {
    if (view === "status") quietly(refreshAgents); // A search takes seconds.
    set({ network: await call("GET", "web/network") });
    networkDue = performance.now() + networkMs;
  }
  if (performance.now() > checkupDue && view === "status" && app.server.locates) {
    checkupDue = performance.now() + checkupMs;
    // A slow peer or Prometheus must not hold up the rest of the page.
    quietly(async () => set({ checkup: await call("GET", "api/v1/checkup") }));
  }
}

/** @param {() => Promise<unknown>} job */
async function quietly(job) {
  try {
    await job();
    lastFailure = "";
  } catch (error) {
    if (error instanceof Offline) return set({ online: false });
    if (sentence(error) !== lastFailure) toast((lastFailure = sentence(error)), "bad");
  }
}

async function poll() {
  if (document.hidden || polling) return;
  polling = true;
  await quietly(() => refresh().then(async () => app.online && !app.busy && fetchForView()));
  polling = false;
}

/** Pressing a button commits the field that had the focus. Redrawing then could move the button away before the click. */
function holdStillWhilePressed() {
  addEventListener("pointerdown", ({ target }) => (pressing = target instanceof Element && !!target.closest("button:not(.found), summary, a")));
  for (const type of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(type, () => pressing && setTimeout(() => ((pressing = false), set())));
}

function route() {
  const asked = views.find(([view]) => "#" + view === location.hash)?.[0];
  leaveEditor();
  set({ view: asked ?? (app.server.locates && (app.server.agent || !isEmpty(app.site)) ? "status" : "map") });
  if (app.online) quietly(fetchForView);
}

try {
  await refresh();
  app.step = nextStep();
  startStage(paintStep);
  noticeKeys();
  listenToKeys();
  keepDrafts();
  holdStillWhilePressed();
  watch(() => keepingFocus(draw));
  route();
  addEventListener("hashchange", route);
  addEventListener("online", poll);
  document.addEventListener("visibilitychange", poll);
  setInterval(poll, pollMs);
} catch (error) {
  update(byID("page"), trouble("The page could not start", sentence(error)));
}
