// Brings in an Ekahau project, an OpenIntent file or a DXF drawing.
import { call, checkSize } from "../lib/api.js";
import { button, checkbox, dialog, field, select, sentence } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/words.js";
import { loadImage, pictureAddress } from "../map/sheet.js";
import { showAll } from "../map/stage.js";
import { edit } from "../site/history.js";
import { add, isEmpty } from "../site/items.js";
import { app, set, whileBusy } from "../state.js";
import { materialWords, wallMaterials } from "./parts.js";
import { uploadPicture } from "./upload.js";

/** @import { Site } from "../types.js" */

/** @typedef {{name: string, lines: number, hidden?: boolean, material?: string}} Layer */
/** @typedef {{name: string, crop: string, taken?: boolean}} Drawing One of several on a sheet. */
/** @typedef {{format: string, summary: string, checks: string[], left_out: string[], assumed: string[], drawings?: Drawing[], document: Site}} Imported */

/** @type {[string, string][]} */
const unitChoices = [["", "As the file says"], ["mm", "Millimetres"], ["cm", "Centimetres"], ["m", "Metres"], ["in", "Inches"], ["ft", "Feet"]];

/**
 * @param {File} file
 * @param {string[][]} options
 * @returns {Promise<Imported>}
 */
async function read(file, options) {
  /** @type {Imported} */
  const result = await call("POST", "web/import?" + new URLSearchParams([["name", file.name], ...options]), file);
  result.document.floors ??= [{ name: "ground" }];
  for (const { image } of result.document.floors) {
    if (!image) continue;
    const before = (await loadImage(image.file)).naturalWidth;
    const { file: name, widthPx } = await uploadPicture(await (await fetch(pictureAddress(image.file))).blob());
    Object.assign(image, { file: name, metres_per_pixel: +((image.metres_per_pixel * before) / widthPx).toPrecision(7) });
  }
  return result;
}

/** @type {(title: string, sentences: string[]) => false|Element} */
const list = (title, sentences) => sentences.length > 0 && h("section", null, h("h3", null, title), h("ul.notes", null, sentences.map((text) => h("li", null, text))));

/**
 * @param {Imported} first
 * @param {(crop: string) => Promise<Imported>} [readCropped] Reads one of the drawings on its sheet.
 */
function offer(first, readCropped) {
  const { format, drawings = [] } = first;
  let { summary, checks, left_out, assumed, document } = first;
  let [crop, problem, reading] = [drawings.find((d) => d.taken)?.crop ?? "", "", false];
  let shown = crop;
  /** @type {Promise<Imported|string|undefined>} */
  let turn = Promise.resolve(undefined);
  /** @type {(choice: string, redraw: () => void) => Promise<void>} */
  const chooseDrawing = async (choice, redraw) => {
    [crop, problem, reading] = [choice, "", true];
    redraw();
    // The server reads one file at a time, and arrow keys choose faster than that.
    const result = await (turn = turn.then(() => (crop === choice ? readCropped?.(choice) : undefined)).catch(sentence));
    if (crop !== choice) return;
    if (typeof result === "object") [{ summary, checks, left_out, assumed, document }, shown] = [result, choice];
    else [crop, problem] = [shown, result ?? ""];
    reading = false;
    redraw();
  };
  /** @param {(site: Site) => void} change */
  const take = (change) => {
    edit(change);
    set({ selection: [] });
    showAll();
  };
  const replace = () => take((site) => {
    const kept = { currency: site.currency, show_lengths_in: site.show_lengths_in, use: site.use, country: site.country };
    for (const key of Object.keys(site)) Reflect.deleteProperty(site, key);
    Object.assign(site, kept, document);
  });
  const addWalls = () => take((site) => {
    for (const wall of document.floors[0].walls ?? []) add(site, app.floor, "walls", wall);
  });
  const inUse = !isEmpty(app.site);
  dialog(`Read from ${format}`, ({ close, redraw }) => [
    checks.length > 0 && h("div.notice.warn", { role: "alert" }, list("Check this first", checks)),
    drawings.length > 0 && field("Drawing",
      select(crop, drawings.map((d) => [d.crop, d.name]), (choice) => chooseDrawing(choice, redraw))),
    problem && h("p.notice.bad", { role: "alert" }, problem),
    h("p.notice", { class: !checks.length && "good" }, sentence(summary)), list("Left out", left_out), list("Assumed", assumed),
    inUse && h("p.soft", null, "Replacing takes away all that is on the map now. Undo brings it back."),
    h("div.row.end", null,
      inUse && format === "DXF" && button("Add its walls to this floor", () => (addWalls(), close()), { disabled: reading }),
      button(inUse ? "Replace the map" : checks.length ? "Use it anyway" : "Use it", () => (replace(), close()),
        { class: checks.length ? "" : "primary", disabled: reading })),
  ]);
}

/** @type {(file: File, layers: Layer[]) => void} */
function chooseLayers(file, layers) {
  const rows = layers.map((layer) => ({ ...layer, ticked: !!layer.material, material: layer.material || "generic" }));
  rows.sort((a, b) => Number(b.ticked) - Number(a.ticked));
  const ticks = () => rows.filter((row) => row.ticked).map((row) => ["layer", `${row.name}=${row.material}`]);
  const guessed = String(ticks());
  /** @type {[string, string][]} */
  const materials = wallMaterials().map(({ name }) => [name, materialWords(name)]);
  let [units, problem, reading] = ["", "", false];
  dialog("Which layers are walls?", ({ close, redraw }) => [
    h("div.layers", null, rows.map((row) => h("div.spread", null,
      checkbox(`${row.name} (${count(row.lines, "line")}${row.hidden ? ", hidden" : ""})`, row.ticked, (ticked) => ((row.ticked = ticked), redraw())),
      select(row.material, materials, (material) => (row.material = material), { "aria-label": `Material of ${row.name}`, disabled: !row.ticked })))),
    field("Units of the drawing", select(units, unitChoices, (choice) => (units = choice))),
    problem && h("p.notice.bad", { role: "alert" }, problem),
    h("div.row.end", null, button(reading ? "Reading…" : "Import", async () => {
      reading = true;
      redraw();
      try {
        // Ticks that are left as they were are still a guess, which comes with its doubts.
        const options = [["units", units], ...(String(ticks()) === guessed ? [] : ticks())];
        const result = await read(file, options);
        close();
        offer(result, (crop) => read(file, [...options, ["crop", crop]]));
      } catch (error) {
        [problem, reading] = [sentence(error), false];
        redraw();
      }
    }, { class: "primary", disabled: reading || !rows.some((row) => row.ticked) })),
  ]);
}

/** @param {File} file */
export function importFile(file) {
  checkSize(file, app.server.limits.import_bytes);
  return whileBusy(`Reading ${file.name}…`, async () => {
    /** @type {Layer[]} */
    const layers = await call("POST", "web/layers?name=" + encodeURIComponent(file.name), file);
    if (layers.length) chooseLayers(file, layers);
    else offer(await read(file, []));
  });
}
