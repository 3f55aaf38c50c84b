// Step 1: the floors, and a picture of each.
import { button, field, fileButton, textInput } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { rounded } from "../lib/geometry.js";
import { icon } from "../lib/icons.js";
import { count } from "../lib/words.js";
import { imageOf } from "../map/sheet.js";
import { goToFloor } from "../map/stage.js";
import { addFloor, elevations, removeFloor, renameFloor } from "../site/floors.js";
import { edit } from "../site/history.js";
import { floorName, isEmpty, itemsOn, sameName } from "../site/items.js";
import { lengthInput } from "../site/units.js";
import { app, set, whileBusy } from "../state.js";
import { importFile } from "./importing.js";
import { floor, toolButton } from "./parts.js";
import { isPDF, pageOfPDF } from "./pdf.js";
import { editingDrag } from "./select.js";
import { paperWidthsM } from "./step-scale.js";
import { uploadPicture } from "./upload.js";

/** @import { Tool } from "../types.js" */

/** A new picture is shown this wide until its scale is set. */
const guessedWidthM = 30;
const pictures = "image/*,.pdf,.svg";
const importable = ".esx,.dxf,.json,.zip";

/** @param {File} chosen */
async function usePicture(chosen) {
  const page = (await isPDF(chosen)) ? await pageOfPDF(chosen) : { picture: chosen, paperWidthM: 0 };
  if (!page) return;
  const { file, widthPx } = await whileBusy("Loading the picture…", () => uploadPicture(page.picture));
  paperWidthsM.set(file, page.paperWidthM);
  edit((site) => {
    const origin = floor().image?.origin;
    site.floors[app.floor].image = { file, metres_per_pixel: guessedWidthM / widthPx, origin, unscaled: true };
  });
  set({ step: 1 });
}

/**
 * Takes a file that was dropped or pasted.
 * @param {File} file
 */
export function openFile(file) {
  return importable.split(",").some((ending) => file.name.toLowerCase().endsWith(ending)) ? importFile(file) : usePicture(file);
}

/** @type {Tool} */
const moveTool = {
  name: "move picture",
  hint: () => "Drag the picture until it lines up.",
  cursor: () => "move",
  grab: (from) => editingDrag((site, to) => {
    const { image } = site.floors[app.floor];
    const [x, y] = image?.origin ?? [0, 0];
    if (image) image.origin = rounded([x + to[0] - from[0], y + to[1] - from[1]]);
  }),
};

/** @param {string} [name] */
function rename(name) {
  if (!name) return;
  if (app.site.floors.some((_, i) => i !== app.floor && sameName(floorName(app.site, i), name))) throw new Error(`there is already a floor named ${name}`);
  edit((site) => renameFloor(site, app.floor, name));
}

/** What covers the map while the floor is blank. */
export function welcome() {
  return app.step === 0 && !floor().image && !itemsOn(app.site, app.floor).length && !app.busy && h("div.welcome", null, h("div.stack", null,
    icon("picture"),
    h("h2", null, isEmpty(app.site) ? "Start with a picture of the floor" : `Add a picture of ${floorName(app.site, app.floor)}`),
    h("p.soft", null, "An architect’s PDF, a screenshot, or a straight-on photo of the fire escape map. Drop it here, or paste it."),
    h("div.row", null,
      fileButton("Choose a picture", pictures, usePicture, { class: "primary large" }),
      button("Draw without one", () => set({ step: 2 }), { class: "large" }))));
}

/** @type {import("./parts.js").Step} */
export const pictureStep = {
  title: "Floor plan",
  short: "Picture",
  summary() {
    const floors = app.site.floors.length;
    return isEmpty(app.site) ? "" : floors > 1 ? count(floors, "floor") : floor().image ? "Picture loaded" : "No picture";
  },
  body() {
    const { image } = floor();
    const shown = image && imageOf(image.file);
    const several = app.site.floors.length > 1;
    return [
      h("p.soft", null, "Load a picture or a PDF to trace over, or bring a project from Ekahau, OpenIntent or CAD (DXF)."),
      shown?.complete && !shown.naturalWidth && h("p.notice.warn", null, `The picture ${image?.file} cannot be shown. Load it again.`),
      h("div.row", null,
        fileButton(image ? "Replace picture" : "Load a picture", pictures, usePicture, { icon: "picture" }),
        fileButton("Import a file", importable, importFile, { icon: "upload" })),
      image && (several || itemsOn(app.site, app.floor).length > 0) &&
        toolButton("move", "Line the picture up", several ? "The next floor’s walls show in orange" : "With what is drawn", moveTool),
      h("div.pair", { key: app.floor },
        field("Name of this floor", textInput(floorName(app.site, app.floor), rename, { required: true })),
        field("Above ground", lengthInput(elevations(app.site)[app.floor], (m) => edit((site) => (site.floors[app.floor].elevation_m = m)), { leastM: -1000 }))),
      h("div.row", null,
        button("Add a floor", () => (edit(addFloor), goToFloor(app.site.floors.length - 1)), { icon: "plus", class: "quiet" }),
        image && button("Remove picture", () => edit((site) => delete site.floors[app.floor].image), { class: "quiet" }),
        several && button("Remove floor", () => (set({ selection: [] }), edit((site) => removeFloor(site, app.floor))), { class: "quiet danger" })),
    ];
  },
};
