// The walk survey's panel.
import { address } from "../lib/api.js";
import { button, dialog, field, fileButton, form, iconButton, select, sentence, toast } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { distance } from "../lib/geometry.js";
import { icon } from "../lib/icons.js";
import { bands, count, dBm } from "../lib/words.js";
import { chrome } from "../map/stage.js";
import { isOn, nameOf } from "../site/items.js";
import { makePlan } from "../site/planning.js";
import { isDirty, save } from "../site/saving.js";
import { app, levelOf, set, whileBusy } from "../state.js";
import { here, nextSpots, pointHere, standAt, surveyTool } from "./marks.js";
import { isGuest, offerPairing } from "./pairing.js";
import { addTyped, loadFile, markSilent, measure, refreshWalk, removeRows, setWaiting, waiting } from "./walk.js";

/** @import { WalkPoint } from "../types.js" */
/** @import { Place } from "./walk.js" */

/** What this browser has added, newest last, so that Undo never takes another phone's point. @type {(Place|{first: number, rows: number, revision: string})[]} */
const added = [];
const typed = { ap: "", band: "", level: "" };
let typing = false;
/** Why the last try failed. It stays until the next, since a phone may be in a pocket by then. */
let failure = "";
/** Why the last point has only the AP that the phone is on. */
let unreported = "";

/** @type {(place: Place|undefined) => WalkPoint|undefined} */
const pointAt = (place) => app.walk?.points.filter(({ floor, at }) => floor === place?.floor && String(at) === String(place.at)).at(-1);

/** @type {(words: string, take: (place: Place) => Promise<unknown>) => Promise<void>} */
async function record(words, take) {
  const place = here();
  if (!place) return;
  try {
    failure = unreported = "";
    await whileBusy(words, () => take(place));
    added.push(place);
    typed.level = "";
    standAt(null);
    navigator.vibrate?.(40);
  } catch (error) {
    failure = sentence(error);
    set();
  }
}

async function undo() {
  failure = "";
  const last = added.at(-1);
  if (last && "revision" in last) await removeRows(last, last.revision).catch((error) => (added.pop(), Promise.reject(error)));
  else if (last && waiting().includes(last)) setWaiting(waiting().filter((place) => place !== last));
  else {
    await refreshWalk();
    const point = pointAt(last);
    if (point) await removeRows(point);
  }
  added.pop();
  set();
}

/** @param {File} file */
async function load(file) {
  const walk = await whileBusy(`Reading ${file.name}…`, () => loadFile(file));
  if (walk.added) added.push({ first: walk.rows - walk.added, rows: walk.added, revision: walk.revision });
  const { checks = [], notes = [] } = walk;
  const outcome = walk.added ? `Added ${count(walk.added, "reading")}.` : checks.length ? "Nothing was added." : "The survey already has all of those readings.";
  if (checks.length + notes.length === 0) toast(outcome);
  else dialog(outcome, ({ close }) => [
    ...checks.map((text) => h("p.notice.warn", null, h("b", null, "Check: "), text)),
    ...notes.map((text) => h("p.soft", null, text)),
    h("div.row.end", null,
      walk.added > 0 && button("Take them out again", () => (close(), undo())),
      button(walk.added ? "Keep them" : "Close", close, { class: "primary" })),
  ]);
  set();
}

function clear() {
  dialog("Remove every point?", ({ close }) => [
    h("p", null, "Do this when the building has changed or access points have moved."),
    h("div.row.end", null, button("Keep them", close), button("Remove all", () => (close(), removeRows({ first: 0, rows: app.walk?.rows ?? 0 })), { class: "danger" })),
  ]);
}

/** @param {WalkPoint} point */
function reading({ rssi_dbm, ap, aps }) {
  const { colour, name, good_for } = levelOf(rssi_dbm);
  return h("div.reading", null,
    h("span.level", { style: `--colour: ${colour}` }, rssi_dbm === null ? icon("silent") : dBm(rssi_dbm)),
    h("span", null, h("b", null, rssi_dbm === null ? "No signal" : `${name}: ${good_for}`), ap && h("small", null, `Through ${ap}`, aps > 1 && `, and ${count(aps - 1, "more AP")} heard`)));
}

/** It is there before a place is chosen, so that the map above it holds still. */
function typedForm() {
  const at = here()?.at ?? [0, 0];
  const aps = (app.site.aps ?? []).map((ap, index) => ({ name: nameOf(ap, { kind: "aps", index }), far: distance(ap.at ?? at, at) + (isOn(app.site, app.floor, ap) ? 0 : 1e9) }));
  const ap = aps.some(({ name }) => name === typed.ap) ? typed.ap : [...aps].sort((a, b) => a.far - b.far)[0].name;
  const band = typed.band || String(app.preview?.band ?? 5);
  const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => ((typed.level = target.value), set());
  // Many phone keypads have no minus sign.
  const rssi_dbm = -Math.abs(parseFloat(typed.level.replace("−", "-").replace(",", ".")));
  return form(() => record("Saving…", (place) => addTyped(place, { ap, band, rssi_dbm })),
    h("div.triple", null,
      field("Level (dBm)", h("input", { value: typed.level, inputmode: "decimal", placeholder: "−62", autocomplete: "off", required: true, oninput })),
      field("From", select(ap, aps.map(({ name }) => [name, name]), (name) => ((typed.ap = name), set()))),
      field("Band", select(band, bands, (choice) => ((typed.band = choice), set())))),
    h("div.actions", null, h("button.button.primary.large", { disabled: !here() || !!app.busy }, "Add the point"), silentButton()));
}

function silentButton() {
  return button("No signal", () => record("Saving…", markSilent), { class: "large", icon: "silent", disabled: !here() || !!app.busy });
}

function actions() {
  const [place, earlier, [next]] = [here(), pointHere(), nextSpots()];
  const last = added.at(-1);
  const latest = last && "at" in last ? pointAt(last) : undefined;
  const measuring = app.server.locates && !typing;
  return [
    h("div.prompt", { role: "status" },
      failure ? h("p.notice.bad", null, failure)
      : place && earlier ? h("div.spread", null, reading(earlier), iconButton("trash", "Remove this point", async () => (await removeRows(earlier), standAt(null)), { class: "danger" }))
      : place ? h("p", null, h("b", null, "You are at the purple dot. "), measuring ? "Hold the phone in front of you, and keep still." : "Type the level that your device shows for your WiFi.")
      : latest ? h("div.stack.tight", null, reading(latest), h("small", null, "Saved. Walk on, and tap the map where you stand.",
        unreported && (app.site.aps?.length ?? 0) > 1 && ` Other APs were not measured: ${unreported}.`))
      : h("p", null, h("b", null, "Tap the map where you stand. "), next ? `Try “Go here”. ${next.why}` : "One point in each room is plenty.")),
    measuring
      ? h("div.actions", null,
        button(app.busy ? "Measuring…" : "Measure here", () => record("Keep still…", async (place) => (unreported = await measure(place))), { class: "primary large", icon: "wifi", disabled: !place || !!app.busy }),
        silentButton())
      : typedForm(),
  ];
}

function progress() {
  const [points, unsent] = [app.walk?.points.length ?? 0, waiting().length];
  const { report, stale } = app.server.plan;
  return h("div.spread", null,
    h("span.soft", null, count(points, "point"), unsent > 0 && `, and ${unsent} to send when back in range`),
    points > 0 && !unsent && (stale || !report) && button("Plan with them", () => ((location.hash = "report"), makePlan()), { icon: "next", class: "next" }));
}

function extras() {
  const rows = app.walk?.rows ?? 0;
  return h("div.stack.tight.extras", null,
    !isGuest() && button("Sign in another phone", offerPairing, { icon: "phone", class: "quiet narrow-only" }),
    app.server.locates && button(typing ? "Let the access point measure" : "Type levels instead", () => ((typing = !typing), (failure = ""), set()), { icon: "ruler", class: "quiet" }),
    fileButton("Load a survey file", ".csv,.tsv,.txt,.json", load, { icon: "upload", class: "quiet" }),
    rows > 0 && h("a.button.quiet", { href: address("web/walk.csv"), download: true }, icon("download"), "Download the points"),
    rows > 0 && button("Remove every point", clear, { icon: "trash", class: "quiet danger" }));
}

function body() {
  if (isDirty()) return [h("p.notice.warn", null, "The map has changes that are not saved, and points belong on the saved map."), button("Save the map", async () => (await save()) && refreshWalk(), { class: "primary large" })];
  if (!app.site.aps?.length) return [h("p.notice", null, "Put your access points on the map first."), h("a.button.primary.large", { href: "#map" }, "Go to the map")];
  return [
    app.walk?.problem && !app.walk.revision ? h("p.notice.bad", null, sentence(app.walk.problem)) : actions(),
    progress(),
    h("div.wide-only", null, extras()),
  ];
}

export function survey() {
  app.tool = surveyTool;
  const intro = app.server.locates
    ? "Walk round with a phone on your WiFi. The access point measures it, so there is no app to install."
    : "This machine has no radios to measure with. Read the level off a phone or laptop, and type it in.";
  const pair = !isGuest() && button("Use a phone", offerPairing, { icon: "phone", class: app.server.locates ? "primary" : "" });
  return {
    panel: h("div.survey.stack", null, h("div.stack.tight.wide-only", null, h("h2", null, "Walk survey"), h("p.soft", null, intro), pair), body()),
    chrome: chrome(h("div.float.group", null,
      iconButton("more", "More", () => dialog("Survey", ({ close }) => h("div", { onclick: close }, extras())), { class: "narrow-only" }),
      iconButton("undo", "Undo the last point", undo, { disabled: !added.length || !!app.busy }))),
  };
}
