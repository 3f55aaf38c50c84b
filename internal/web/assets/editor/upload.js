// Gets a picture to the server in a size that it will keep.
import { call } from "../lib/api.js";
import { loadImage } from "../map/sheet.js";
import { app } from "../state.js";

const maxSourceBytes = 64 << 20;
const leastPx = 400;

/** @type {(canvas: HTMLCanvasElement, type: string, quality?: number) => Promise<Blob|null>} */
const encode = (canvas, type, quality) => new Promise((done) => canvas.toBlob(done, type, quality));

/**
 * A browser takes a drawing for SVG only by its type, and needs a size for it, where many give only a viewBox.
 * @param {Blob} file
 * @returns {Promise<Blob>} Any other file is left as it is.
 */
async function sizedSVG(file) {
  const head = await file.slice(0, 8192).text();
  if (!head.trimStart().startsWith("<") || !/<svg\s/.test(head)) return file;
  const text = (await file.text()).replace(/<svg\s[^>]*>/, (tag) => {
    const [, , width, height] = /\sviewBox\s*=\s*["']([^"']*)/.exec(tag)?.[1].trim().split(/[\s,]+/).map(Number) ?? [];
    if (!(width > 0 && height > 0)) return tag;
    const [widthPx, heightPx] = [width, height].map((size) => Math.ceil((size * app.server.limits.picture_px) / Math.max(width, height)));
    return tag.replace(/\s(width|height)\s*=\s*("[^"]*"|'[^']*')/g, "").replace("<svg", `<svg width="${widthPx}" height="${heightPx}"`);
  });
  // The text is now UTF-8, whatever it declared.
  return new Blob([text.replace(/^\s*<\?xml[^>]*>/, "")], { type: "image/svg+xml" });
}

/**
 * The browser does the shrinking: it reads more formats than a router, and far sooner.
 * @param {Blob} file
 * @returns {Promise<Blob>}
 */
async function fitted(file) {
  const { picture_bytes, picture_px } = app.server.limits;
  const image = new Image();
  image.src = URL.createObjectURL(file);
  try {
    await image.decode();
  } catch {
    throw new Error("that is not a picture that this browser can read: use a PDF, PNG, JPEG or SVG, or a screenshot of the plan");
  } finally {
    URL.revokeObjectURL(image.src);
  }
  const longest = Math.max(image.naturalWidth, image.naturalHeight, 1);
  const [first] = new Uint8Array(await file.slice(0, 1).arrayBuffer());
  const isPNGOrJPEG = first === 0x89 || first === 0xff;
  if (isPNGOrJPEG && longest <= picture_px && file.size <= picture_bytes) return file;

  for (let px = file.type === "image/svg+xml" ? picture_px : Math.min(longest, picture_px); ; px *= 0.8) {
    const [width, height] = [image.naturalWidth, image.naturalHeight].map((size) => Math.max(1, Math.round((size * px) / longest)));
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const pen = Object.assign(/** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")), { fillStyle: "#fff", imageSmoothingQuality: "high" });
    pen.fillRect(0, 0, width, height);
    pen.drawImage(image, 0, 0, width, height);
    for (const [type, quality] of /** @type {const} */ ([["image/png", 1], ["image/jpeg", 0.85], ["image/jpeg", 0.65]])) {
      const blob = await encode(canvas, type, quality);
      if (blob && blob.size <= picture_bytes) return blob;
    }
    if (px < leastPx) throw new Error("the picture cannot be made small enough");
  }
}

/**
 * @param {Blob} picture
 * @returns {Promise<{file: string, widthPx: number}>}
 */
export async function uploadPicture(picture) {
  if (picture.size > maxSourceBytes) throw new Error(`the picture is over ${maxSourceBytes >> 20} MB: save a smaller one`);
  const { file } = await call("POST", "web/pictures", await fitted(await sizedSVG(picture)));
  return { file, widthPx: (await loadImage(file)).naturalWidth };
}
