// The page's reading and writing of lengths, which needs no browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import { formatArea, formatLength, parseLength, parseScale, roundLength, units } from "../../internal/web/assets/lib/lengths.js";

/** @import { Unit } from "../../internal/web/assets/lib/lengths.js" */

test("lengths are read as plans print them, whatever the site's unit", () => {
  /** @type {[number, Unit, ...string[]][]} */
  const cases = [
    [7.0866, "ft", `23'3"`, `23' 3"`, `23'-3"`, `23' - 3"`, "23′ 3″", "23’3”", "23´3´´", "23'3''", "23'3", "23 ft 3 in", "23ft. 3in.", "23 Feet 3 Inches", "23.25 ft", "23¼'", `279"`, "279 in"],
    [7.0993, "ft", "23′ 3½″", "23' 3 ½\"", `23'-3 1/2"`, `23'-3-1/2"`, `23' 3.5"`, "23′–3½″"],
    [7.0231, "ft", `23'-0 1/2"`, `23' ½"`],
    [365.76, "ft", "1,200 ft", "1200'"],
    [13.75, "m", "13.75 m", "13,75 m", "13.75m", " 13.750 M ", "13,750 m", "13m75", "13 m 75 cm", "13.75 metres", "13,75 Meter", "１３．７５ｍ", "0.01375 km"],
    [13.75, "cm", "1375 cm", "1,375 cm", "1.375 cm", "1 375 centimetres", "1.375,0 cm"],
    [13.75, "mm", "13750 mm", "13 750 mm", "13\u202f750 mm", "13,750mm", "13.750 mm", "13,750.0 mm"],
    [1250, "mm", "1,250,000 mm"],
    [0.5, "m", ".5 m", "0,500 m"],
    [-2.8, "m", "-2.8 m", "−2,8 m"],
  ];
  for (const [metres, unit, ...texts] of cases) {
    for (const text of texts) for (const [siteUnit] of units) assert.deepEqual(parseLength(text, siteUnit), { metres, unit }, text);
  }
});

test("a bare number is in the site's unit", () => {
  /** @type {[string, Unit, number][]} */
  const cases = [["13,75", "m", 13.75], ["1375", "cm", 13.75], ["13.750", "mm", 13.75], ["10", "ft", 3.048], ["23-3", "ft", 7.0866], ["23 3", "ft", 7.0866], ["23 1/4", "ft", 7.0866]];
  for (const [text, unit, metres] of cases) assert.deepEqual(parseLength(text, unit), { metres, unit }, text);
});

test("what is no length is refused, and never read in part", () => {
  const texts = ["", " ", "m", "'", "-", "twelve", "12 x 4", "12 m²", "12 sq ft", "1e3", "0x10", "Infinity", "1.2.3", "12,34,5", "3/0", `23'14"`, `3"23'`, "12 m 3 ft", "13.5m75", "12 cm 50", "5-6 m", "--3"];
  for (const text of texts) for (const [unit] of units) assert.equal(parseLength(text, unit), null, text);
});

test("a printed scale is read", () => {
  const texts = ["1:100", "M 1 : 50", "1/200", "1:1,250", `1/4" = 1'-0"`, "⅛″=1′", `3/32" = 1'`, "1 cm = 2 m", "100", "1:", "1:0", "2:1", `1/4" = 1`, "1 m = 1 cm"];
  assert.deepEqual(texts.map(parseScale), [100, 50, 200, 1250, 48, 96, 128, 200, null, null, null, null, null, null]);
});

test("lengths and areas are written in the site's unit", () => {
  assert.deepEqual(units.map(([unit]) => formatLength(7.0866, unit)), ["7.09 m", "709 cm", "7090 mm", "23 ft 3 in"]);
  assert.deepEqual([0, -0.001, 0.1, 0.3047, -3.048, 100].map((m) => formatLength(m, "ft")), ["0 ft", "0 ft", "4 in", "1 ft", "−10 ft", "328 ft"]);
  assert.deepEqual([formatArea(84.26, "mm"), formatArea(400, "ft")], ["84.3 m²", "4,310 sq ft"]);
  assert.deepEqual(units.map(([unit]) => formatLength(roundLength(7, unit), unit)), ["5 m", "500 cm", "5000 mm", "20 ft"]);
});

test("whatever is written is read back, from a millimetre to ten kilometres", () => {
  for (let size = 0.001; size < 1e4; size *= 1.013) {
    for (const [unit] of units) {
      for (const metres of [size, -size]) {
        const error = (/** @type {boolean} */ exact) => Math.abs((parseLength(formatLength(metres, unit, exact), "m")?.metres ?? NaN) - metres);
        assert.ok(error(true) < 0.0013 && error(false) < 0.013 + size / 190, `${metres} m in ${unit}`);
      }
    }
  }
});
