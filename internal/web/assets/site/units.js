// Lengths in the unit that the site is shown in.
import { textInput } from "../lib/controls.js";
import { formatArea, formatLength, parseLength, units } from "../lib/lengths.js";
import { app } from "../state.js";

/** @import { Props } from "../lib/dom.js" */

/** The site file's limit on a height. */
const mostM = 1000;

export const siteUnit = () => units.find(([unit]) => unit === app.site.show_lengths_in?.toLowerCase())?.[0] ?? "m";

/** @param {number} metres */
export const lengthText = (metres) => formatLength(metres, siteUnit());

/** @param {number} squareMetres */
export const areaText = (squareMetres) => formatArea(squareMetres, siteUnit());

/**
 * Reads what the user typed, or throws an error that shows what would do.
 * @param {string} text
 */
export function readLength(text, unit = siteUnit()) {
  const length = parseLength(text, unit);
  if (!length) throw new Error(`“${text}” is not a length: type one such as 7.1 m, 710 cm or 23'3"`);
  return length;
}

/**
 * A field for a height, which takes any unit and shows the site's.
 * @param {number|undefined} metres
 * @param {(metres: number|undefined) => unknown} change
 * @param {Props & {leastM?: number}} [props]
 */
export function lengthInput(metres, change, { leastM = 0, ...props } = {}) {
  return textInput(metres === undefined ? undefined : formatLength(metres, siteUnit(), true), (text) => {
    const typedM = text === undefined ? undefined : +readLength(text).metres.toFixed(4);
    if (typedM !== undefined && (typedM < leastM || typedM > mostM)) throw new Error(`type a height from ${lengthText(leastM)} to ${lengthText(mostM)}`);
    return change(typedM);
  }, { autocomplete: "off", ...props });
}
