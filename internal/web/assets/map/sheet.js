// A floor's picture, and how far its sheet of paper reaches.
import { address } from "../lib/api.js";
import { boundsOf, grown } from "../lib/geometry.js";
import { neighbourOf } from "../site/floors.js";
import { itemsOn, pointsOf } from "../site/items.js";
import { app, set } from "../state.js";

/** @import { Box, Picture, Point } from "../types.js" */

/** A phone refuses a much larger canvas. */
const maxGreyPx = 3200;

/** @type {Map<string, HTMLImageElement>} */
const images = new Map();

/** @param {string} file */
export const pictureAddress = (file) => address("web/picture?file=" + encodeURIComponent(file));

/**
 * Starts to load a picture, if that is still to do. Its naturalWidth is 0 until it has, and if it fails.
 * @param {string} file
 */
export function imageOf(file) {
  let image = images.get(file);
  if (!image) {
    images.set(file, (image = new Image()));
    image.onload = image.onerror = () => set();
    image.src = pictureAddress(file);
  }
  return image;
}

/**
 * Loads a picture afresh, since it may have been missing before.
 * @param {string} file
 */
export async function loadImage(file) {
  images.delete(file);
  await imageOf(file).decode();
  return imageOf(file);
}

/** Only the picture in view is kept in grey, since a canvas takes much memory. */
const grey = { of: /** @type {HTMLImageElement|null} */ (null), canvas: document.createElement("canvas") };

/** @param {HTMLImageElement} image */
export function greyed(image) {
  if (grey.of === image) return grey.canvas;
  const shrink = Math.min(1, maxGreyPx / Math.max(image.naturalWidth, image.naturalHeight));
  const [width, height] = [image.naturalWidth, image.naturalHeight].map((size) => Math.ceil(size * shrink));
  const pen = /** @type {CanvasRenderingContext2D} */ (Object.assign(grey.canvas, { width, height }).getContext("2d"));
  Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, width, height);
  // Not every browser has canvas filters. This takes the picture's lightness, and white's lack of colour.
  Object.assign(pen, { globalCompositeOperation: "luminosity" }).drawImage(image, 0, 0, width, height);
  grey.of = image;
  return grey.canvas;
}

/** @type {(picture: Picture|undefined) => Box|null} */
export function pictureBox(picture) {
  if (!picture) return null;
  const { naturalWidth, naturalHeight } = imageOf(picture.file);
  const [x, y] = picture.origin ?? [0, 0];
  return naturalWidth ? [[x, y], [x + naturalWidth * picture.metres_per_pixel, y + naturalHeight * picture.metres_per_pixel]] : null;
}

/** @type {(floor: number|undefined) => Point[]} */
const drawnOn = (floor) => (floor === undefined ? [] : itemsOn(app.site, floor).flatMap(({ item }) => pointsOf(item)));

/** @returns {Box} */
export function sheetBox() {
  const picture = pictureBox(app.site.floors[app.floor].image);
  const own = drawnOn(app.floor);
  if (picture) return boundsOf([...picture, ...own]) ?? picture;
  const drawn = boundsOf(own.length > 1 ? own : [...own, ...drawnOn(neighbourOf(app.site, app.floor))]);
  if (!drawn) return [[-2, -2], [32, 22]];
  const longest = Math.max(drawn[1][0] - drawn[0][0], drawn[1][1] - drawn[0][1]);
  return grown(drawn, Math.max(longest / 14, (14 - longest) / 2));
}
