// Lengths as plans print them. Everything else in the page is in metres.

/** @typedef {"m"|"cm"|"mm"|"ft"} Unit */

/** @type {[Unit, string][]} */
export const units = [["m", "Metres"], ["cm", "Centimetres"], ["mm", "Millimetres"], ["ft", "Feet and inches"]];

export const inchM = 0.0254;
/** @type {Record<Unit, number>} */
export const metresIn = { m: 1, cm: 0.01, mm: 0.001, ft: 12 * inchM };

/** The one mark that each spelling of a unit becomes. @type {[RegExp, string][]} */
const spellings = [
  [/[′’‘´`]|f(ee|oo)?t\.?/g, "'"], [/[″”“]|''|in(ch(es)?)?\.?/g, '"'],
  [/milli/, "m"], [/centi/, "c"], [/kilo/, "k"], [/met(re|er)s?/, "m"], [/m\.$/, "m"],
];

/**
 * Reads 13.75, 13,75, 13 750, 1,375.5, 3 1/2 and the like.
 * @param {string} text
 * @param {string} groupers What marks thousands, rather than decimals, where it could be either.
 * @returns {number} NaN if it is no number.
 */
function parseNumber(text, groupers) {
  const fraction = /^(?:(\d+)[ -]+)?(\d+)\/(\d+)$/.exec(text);
  if (fraction) return +fraction[2] < +fraction[3] ? +(fraction[1] ?? 0) + +fraction[2] / +fraction[3] : NaN;
  const [, whole, mark, decimals] = /^([1-9]\d{0,2}([ .,])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?$/.exec(text) ?? [];
  if (whole && (decimals || mark === " " || groupers.includes(mark) || whole.split(mark).length > 2)) {
    return Number(whole.replaceAll(mark, "") + (decimals ?? "").replace(",", "."));
  }
  return /^\d*[.,]?\d+$/.test(text) ? Number(text.replace(",", ".")) : NaN;
}

/** @type {(text: string, unit: Unit) => [number, Unit]} */
function parsePlain(text, unit) {
  // Nobody prints thousandths of a millimetre or of a centimetre.
  const [, figure, prefix, centimetres] = /^(.*?) ?([mck]?)m(?: ?(\d\d|\d\d? ?cm))?$/.exec(text) ?? [];
  if (figure !== undefined) {
    if (prefix === "k") return [centimetres ? NaN : 1000 * parseNumber(figure, ""), "m"];
    const named = /** @type {Unit} */ (prefix + "m");
    if (centimetres) return [!prefix && /^\d+$/.test(figure) ? +figure + parseInt(centimetres) / 100 : NaN, "m"];
    return [parseNumber(figure, prefix ? ".," : "") * metresIn[named], named];
  }
  const [, feet, inches] = /^([^'"]+?) ?'[ -]*(?:([^'"]+?) ?"?)?$/.exec(text) ?? /^()([^'"]+?) ?"$/.exec(text)
    ?? ((unit === "ft" && /^(\d+)[ -](\d\d?(?: \d+\/\d+)?)$/.exec(text)) || []);
  if (feet === undefined) return [parseNumber(text, { m: "", ft: "," }[/** @type {"m"} */ (unit)] ?? ".,") * metresIn[unit], unit];
  const [ft, inch] = [feet, inches].map((part) => (part ? parseNumber(part, ",") : 0));
  return [feet && inch >= 12 ? NaN : (12 * ft + inch) * inchM, "ft"];
}

/**
 * Reads a length such as 13,75 m, 1375 cm, 23'-3 1/2" or 23 ft 3 in.
 * @param {string} text
 * @param {Unit} unit That of a bare number.
 * @returns {{metres: number, unit: Unit}|null} The unit is the one that the text is in.
 */
export function parseLength(text, unit) {
  // NFKC spells ½ as 1⁄2, which must not run into the digit before it.
  let plain = text.replace(/[¼-¾⅐-⅞]/g, " $&").replaceAll("´", "'").normalize("NFKC").toLowerCase().replaceAll("⁄", "/").replace(/[‐-―−]/g, "-");
  plain = spellings.reduce((text, [spelling, mark]) => text.replace(spelling, mark), plain.replace(/\s+/g, " ").trim());
  const [metres, named] = parsePlain(plain.replace(/^- ?/, ""), unit);
  return Number.isFinite(metres) ? { metres: +(plain.startsWith("-") ? -metres : metres).toFixed(6), unit: named } : null;
}

/**
 * Reads a drawing's scale, such as 1:100 or 1/4" = 1'-0".
 * @param {string} text
 * @returns {number|null} How many times larger the building is than the drawing.
 */
export function parseScale(text) {
  const sides = text.includes("=") ? text.split("=") : /^\s*(?:M\s*)?(1)\s*[:/]([\d .,]+)$/i.exec(text)?.slice(1) ?? [];
  if (sides.length !== 2 || (text.includes("=") && sides.some((side) => /^[\d\s.,/]*$/.test(side)))) return null;
  const [paper = 0, real = 0] = sides.map((side) => parseLength(side, "cm")?.metres);
  return paper > 0 && real > paper ? +(real / paper).toPrecision(4) : null;
}

/**
 * @param {number} metres
 * @param {Unit} unit
 * @param {boolean} [exact] For a field, whose text is read back. Otherwise it is only as fine as a floor plan is.
 */
export function formatLength(metres, unit, exact = false) {
  const size = Math.abs(metres);
  let text;
  if (unit === "ft") {
    const step = exact ? 0.1 : size < 30 ? 1 : 12;
    const tenths = Math.round(Math.round(size / inchM / step) * step * 10);
    const [feet, inches] = [Math.floor(tenths / 120), (tenths % 120) / 10];
    text = [(feet || !inches) && `${feet} ft`, inches && `${inches} in`].filter(Boolean).join(" ");
  } else {
    const decimals = exact ? 3 : size >= 100 ? 0 : unit === "m" && size >= 10 ? 1 : 2;
    text = `${+(+size.toFixed(decimals) / metresIn[unit]).toFixed(3)} ${unit}`;
  }
  return (metres < 0 && /[1-9]/.test(text) ? "−" : "") + text;
}

/**
 * Plans in centimetres and millimetres give areas in square metres too.
 * @type {(squareMetres: number, unit: Unit) => string}
 */
export function formatArea(squareMetres, unit) {
  const [size, name] = unit === "ft" ? [squareMetres / metresIn.ft ** 2, "sq ft"] : [squareMetres, "m²"];
  return `${(+size.toPrecision(size < 10 ? 2 : 3)).toLocaleString("en")} ${name}`;
}

/**
 * The longest round length, in metres, that is no longer than the one given.
 * @type {(metres: number, unit: Unit) => number}
 */
export function roundLength(metres, unit) {
  const oneM = unit !== "ft" ? 1 : metres < metresIn.ft ? inchM : metresIn.ft;
  const power = oneM * 10 ** Math.floor(Math.log10(metres / oneM));
  return power * ([5, 2].find((n) => n * power <= metres) ?? 1);
}
