// What the walls enclose, set against the rooms in the picture and the WiFi areas.
import { button } from "../lib/controls.js";
import { area, boundsOf, contains, cornersOf, distance, edges, nearestOn, rounded, samplesIn } from "../lib/geometry.js";
import { pictureBox } from "../map/sheet.js";
import { goToFloor } from "../map/stage.js";
import { edit } from "../site/history.js";
import { add, floorName, freeName, isOutdoors, itemsOn, listOf, nameOf, pointsOf, sameName } from "../site/items.js";
import { fetchOutlines, follows, outlinesOf } from "../site/outline.js";
import { areaText } from "../site/units.js";
import { app, set } from "../state.js";
import { floor } from "./parts.js";
import { accountedFor, roomsSeenOutside } from "./picture-review.js";
import { selectNew } from "./select.js";

/** @import { Item, Point, Ref } from "../types.js" */
/** @import { Doubt } from "./doubts.js" */

/** For the whole floor, since the doubts are worked out at each redraw. */
const samples = 1600;
/** Less than a small room is not worth a doubt, and nor is the slack of an area drawn roughly. */
const leastM2 = 4;
const leastShare = 0.1;
/** The end of a wall this near to another is joined to it. */
const joinedM = 0.3;
/** Each end is compared with every wall. */
const mostPiecesSearched = 500;

const zonesHere = () => itemsOn(app.site, app.floor, "zones");

/** @type {(polygons: Point[][]) => number} */
const total = (polygons) => polygons.reduce((sum, polygon) => sum + area(polygon), 0);

/** @type {(polygon: Point[], others: Point[][], most: number) => number} */
function shareOutside(polygon, others, most) {
  const points = samplesIn(polygon, Math.max(16, most));
  return points.filter((p) => !others.some((other) => contains(other, p))).length / (points.length || 1);
}

/** @param {string} kind */
const keyHere = (kind) => `${kind} ${floorName(app.site, app.floor)}`;

/**
 * Makes a WiFi area of each polygon. One made in this way before is reshaped, and keeps its settings.
 * @type {(index: number, polygons: Point[][]) => Ref[]}
 */
function cover(index, polygons) {
  const name = `all of ${floorName(app.site, index)}`;
  return edit((site) => polygons.map((polygon) => {
    const earlier = itemsOn(site, index, "zones").find(({ item }) => sameName(item.name, name) && item.polygon && !follows(site, index, item));
    if (!earlier) return add(site, index, "zones", { name: freeName(site, name), polygon });
    earlier.item.polygon = polygon;
    return { kind: earlier.kind, index: earlier.index };
  }));
}

/** @type {(index: number, outlines: Point[][]) => Point[][]} */
const withNoArea = (index, outlines) => outlines.filter((outline) => !itemsOn(app.site, index, "zones").some(({ item }) => String(item.polygon) === String(outline)));

/** @param {number} index */
async function coverFloor(index) {
  const outlines = await fetchOutlines(index);
  if (!outlines.length) return void (goToFloor(index), set({ step: app.site.floors[index].image ? 2 : 0 }));
  const [first] = cover(index, withNoArea(index, outlines));
  if (first && index === app.floor) selectNew(first);
}

/** Offers each building that has no area of its own. With none, it offers a rectangle, and calls it that. */
export function wholeFloorButton() {
  const [outlines, zones] = [outlinesOf(app.floor), zonesHere()];
  if (outlines?.length !== 0 && !isOutdoors(app.site, {})) {
    return (!outlines || withNoArea(app.floor, outlines).length > 0) && button("The whole floor", () => coverFloor(app.floor), { class: zones.length ? "" : "primary" });
  }
  const drawn = itemsOn(app.site, app.floor, "walls", "obstacles").flatMap(({ item }) => pointsOf(item));
  const picture = pictureBox(floor().image);
  const box = (isOutdoors(app.site, {}) ? [picture, boundsOf(drawn)] : [boundsOf(drawn), picture]).find((box) => box && area(cornersOf(box)) > 1);
  return !zones.length && box && button(`A rectangle round the ${box === picture ? "picture" : "drawing"}`, () => selectNew(cover(app.floor, [cornersOf(box).map(rounded)])[0]));
}

/** @type {(walls: Item[]) => Point[]} */
function looseEnds(walls) {
  const lines = walls.map(pointsOf);
  const pieces = lines.flatMap((line) => edges(line, false));
  if (pieces.length > mostPiecesSearched) return [];
  const isLoose = (/** @type {Point} */ end) => !pieces.some((piece) => !piece.includes(end) && distance(end, nearestOn(end, ...piece)) < joinedM);
  return lines.flatMap((line) => [line[0], line[line.length - 1]]).filter(isLoose);
}

/** @type {(advice: string) => Doubt[]} */
function picturedRoomsLeftOut(advice) {
  const [rooms, known] = [roomsSeenOutside() ?? [], accountedFor()];
  const sizeM2 = rooms.reduce((sum, { area_m2 }) => sum + area_m2, 0);
  // With nothing drawn, nothing has been left out yet.
  return !rooms.length || !itemsOn(app.site, app.floor).length ? [] : [{
    title: "Rooms in the picture seem to be left out.",
    advice: `They are shaded orange: about ${areaText(+sizeM2.toPrecision(2))}. ${advice}`,
    areas: rooms.map(({ box }) => cornersOf(box)),
    except: known,
    meant: { words: "They need no WiFi", key: keyHere("pictured"), size: sizeM2 },
  }];
}

/** Whether it is the walls that say what is planned, rather than areas that the user drew. */
const wallsDecide = () => zonesHere().every(({ item }) => follows(app.site, app.floor, item));

/** @returns {Doubt[]} */
export const wallDoubts = () => [...openWalls(), ...(wallsDecide() ? picturedRoomsLeftOut("Draw the walls round them.") : [])];

/** @returns {Doubt[]} */
function openWalls() {
  const walls = listOf(app.site, app.floor, "walls");
  if (!walls.length || outlinesOf(app.floor)?.length !== 0 || isOutdoors(app.site, {})) return [];
  const spots = looseEnds(walls);
  return [{
    title: "The walls enclose nothing.",
    advice: `apscout cannot tell indoors from outdoors. Draw the outside wall all the way round, through doors and windows.${spots.length ? " Loose ends are ringed." : ""}`,
    spots,
    meant: { words: "There is no outside wall", key: keyHere("open") },
  }];
}

/** @returns {Doubt[]} */
function floorsLeftOut() {
  const { site } = app;
  const isPlanned = (/** @type {number} */ i) => (site.zones?.length ? itemsOn(site, i, "zones") : itemsOn(site, i)).length > 0 || "traffic" in site.floors[i];
  if (!site.floors.some((_, i) => isPlanned(i))) return [];
  return site.floors.flatMap(({ walls }, i) => (isPlanned(i) ? [] : {
    title: `“${floorName(site, i)}” is left out.`,
    advice: "That floor has no WiFi area, so the plan will not cover it.",
    ofSite: true,
    remedies: i !== app.floor && button(walls?.length ? "Cover all of it" : "Go to it", () => coverFloor(i)),
    meant: { words: "It needs no WiFi", key: `unplanned ${floorName(site, i)}` },
  }));
}

/** @type {(outlines: Point[][]) => Doubt[]} */
function roomsLeftOut(outlines) {
  const zones = zonesHere().flatMap(({ item }) => (item.polygon ? [item.polygon] : []));
  const bareM2 = outlines.reduce((sum, outline) => sum + area(outline) * shareOutside(outline, zones, samples / outlines.length), 0);
  return !zones.length || bareM2 < Math.max(leastM2, leastShare * total(outlines)) ? [] : [{
    title: `About ${areaText(+bareM2.toPrecision(2))} of this floor is left out.`,
    advice: "It is shaded orange. The plan covers only WiFi areas.",
    areas: outlines,
    except: zones,
    remedies: button("Cover all of it", () => coverFloor(app.floor)),
    meant: { words: "It needs no WiFi", key: keyHere("bare"), size: bareM2 },
  }];
}

/** @type {(outlines: Point[][]) => Doubt[]} */
function areasOutside(outlines) {
  return zonesHere().flatMap(({ item, ...ref }, _, zones) => {
    const { polygon } = item;
    const outsideM2 = polygon && !isOutdoors(app.site, item) ? area(polygon) * shareOutside(polygon, outlines, samples / zones.length) : 0;
    return !polygon || outsideM2 < Math.max(leastM2, leastShare * area(polygon)) ? [] : {
      title: `“${nameOf(item, ref)}” reaches outside the walls.`,
      advice: "An indoor AP could be put in the part shaded orange. Reshape the area, or draw the walls that are missing.",
      areas: [polygon],
      except: outlines,
      remedies: outsideM2 > area(polygon) / 2 && button("It is outdoors", () => edit((site) => (listOf(site, app.floor, "zones")[ref.index].outdoor = true))),
      meant: { words: "It is all indoors", key: keyHere(`outside ${nameOf(item, ref)}`), size: outsideM2 },
    };
  });
}

/** @returns {Doubt[]} */
export function areaDoubts() {
  const outlines = outlinesOf(app.floor) ?? [];
  const compared = outlines.length && !isOutdoors(app.site, {}) ? [...roomsLeftOut(outlines), ...areasOutside(outlines)] : [];
  return [...compared, ...(wallsDecide() ? [] : picturedRoomsLeftOut("Draw a WiFi area over them, and their walls.")), ...floorsLeftOut()];
}

export const isExtentKnown = () => !!outlinesOf(app.floor) && !!roomsSeenOutside();
