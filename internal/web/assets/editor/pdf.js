// Turns one page of a PDF into a picture. The server draws it.
import { call, checkSize } from "../lib/api.js";
import { button, dialog, field, numberInput, sentence } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { inchM } from "../lib/lengths.js";
import { app, whileBusy } from "../state.js";

/** @typedef {{pages: number, picture: Blob, paperWidthM: number}} Page */

const pngWidthAt = 16;

/** @type {(file: File, number: number) => Promise<Page>} */
async function render(file, number) {
  const { pages, png, pixels_per_inch } = await call("POST", "web/pdf?" + new URLSearchParams({ page: String(number), name: file.name }), file);
  const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
  const widthPx = new DataView(bytes.buffer).getUint32(pngWidthAt);
  return { pages, picture: new Blob([bytes], { type: "image/png" }), paperWidthM: (widthPx / pixels_per_inch) * inchM };
}

/** @type {(file: File, first: Page) => Promise<Page|undefined>} */
function choosePage(file, first) {
  const { pages } = first;
  let shown = { number: 1, page: first, address: URL.createObjectURL(first.picture) };
  let [wanted, drawing, problem] = [1, false, ""];
  /** @type {Page|undefined} */
  let chosen;

  /** One page is drawn at a time, and those that were turned past meanwhile are not. @type {(number: number, redraw: () => void) => Promise<void>} */
  async function turnTo(number, redraw) {
    [wanted, problem] = [Math.max(1, Math.min(pages, number)), ""];
    redraw();
    if (drawing) return;
    drawing = true;
    while (shown.number !== wanted && !problem) {
      const number = wanted;
      try {
        const page = await render(file, number);
        URL.revokeObjectURL(shown.address);
        shown = { number, page, address: URL.createObjectURL(page.picture) };
      } catch (error) {
        if (number === wanted) problem = sentence(error);
      }
    }
    drawing = false;
    redraw();
  }

  return dialog("Which page has this floor?", ({ close, redraw }) => [
    h("div.sheet", { role: "status" }, problem ? h("p.notice.bad", null, problem)
      : shown.number === wanted ? h("img", { src: shown.address, alt: `Page ${wanted} of ${file.name}` }) : h("p.soft", null, `Drawing page ${wanted}…`)),
    h("div.row.pages", null,
      button("Previous", () => turnTo(wanted - 1, redraw), { "aria-disabled": wanted === 1 }),
      field(`Page, of ${pages}`, numberInput(wanted, (number) => turnTo(number ?? 1, redraw), { min: 1, max: pages, step: 1 })),
      button("Next", () => turnTo(wanted + 1, redraw), { "aria-disabled": wanted === pages }),
      button("Use this page", () => ((chosen = shown.page), close()), { class: "primary", disabled: shown.number !== wanted })),
  ]).then(() => (URL.revokeObjectURL(shown.address), chosen));
}

/** @param {Blob} file */
export const isPDF = async (file) => (await file.slice(0, 1024).text()).includes("%PDF-");

/**
 * @param {File} file
 * @returns {Promise<Page|undefined>} Nothing if the user chose no page.
 */
export async function pageOfPDF(file) {
  checkSize(file, app.server.limits.import_bytes);
  const first = await whileBusy(`Reading ${file.name}…`, () => render(file, 1));
  return first.pages > 1 ? choosePage(file, first) : first;
}
