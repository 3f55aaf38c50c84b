// What the server sees in the floor's picture: rooms that nothing covers, and signs of a wrong scale.
import { call } from "../lib/api.js";
import { recall, remember } from "../lib/storage.js";
import { isOutdoors, itemsOn } from "../site/items.js";
import { outlinesOf } from "../site/outline.js";
import { app, set } from "../state.js";

/** @import { Box, Point } from "../types.js" */

/** @typedef {{left_out: {box: Box, area_m2: number}[], scale_doubt: {reason: string, factor: number}|null}} Review */

/** @type {Review} */
const nothingSeen = { left_out: [], scale_doubt: null };

/**
 * The newest answer for each picture. The browser keeps them, since a router takes long over a picture.
 * @type {Record<string, {scale: number, question: string, review: Review, failed?: boolean}>|undefined}
 */
let answers;
let asking = false;

const storeKey = () => "pictures:" + app.server.file;

/** All that counts as building or as WiFi area on this floor. @returns {Point[][]} */
export const accountedFor = () => [...(outlinesOf(app.floor) ?? []), ...itemsOn(app.site, app.floor, "zones").flatMap(({ item }) => (item.polygon ? [item.polygon] : []))];

/** The picture, if there is one to review, and the last answer about it at this scale. */
function present() {
  const { image } = app.site.floors[app.floor];
  if (!image || image.unscaled || isOutdoors(app.site, {})) return undefined;
  const answer = (answers ??= recall(storeKey()) ?? {})[image.file];
  const request = { ...image, polygons: accountedFor() };
  return { request, question: JSON.stringify(request), answer: answer?.scale === image.metres_per_pixel ? answer : undefined };
}

/** @returns {Review["scale_doubt"]|undefined} Undefined until the server has answered. */
export function scaleDoubtSeen() {
  const now = present();
  return now ? now.answer?.review.scale_doubt : null;
}

/** @returns {Review["left_out"]|undefined} Undefined until the server has answered. */
export function roomsSeenOutside() {
  const now = present();
  return !now || now.answer?.failed ? [] : now.answer?.question === now.question ? now.answer.review.left_out : undefined;
}

/** Called at each redraw of the editor. */
export async function watchPicture() {
  const now = present();
  if (!now || asking || app.dragging || app.busy || !app.online || !outlinesOf(app.floor) || roomsSeenOutside()) return;
  const { request, question } = now;
  const keep = (/** @type {Review} */ review, failed = false) => (answers = { ...answers, [request.file]: { scale: request.metres_per_pixel, question, review, failed } });
  asking = true;
  try {
    const inUse = Object.entries(keep(await call("POST", "web/picture/review", request)))
      .filter(([file, { failed }]) => !failed && app.site.floors.some(({ image }) => image?.file === file));
    remember(storeKey(), Object.fromEntries(inUse));
  } catch {
    keep(nothingSeen, true); // Nobody asked for this, so a machine that cannot do it is not made to try again in this visit.
  } finally {
    asking = false;
    set();
  }
}
