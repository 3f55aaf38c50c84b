// What each layer of the map means, and the legend that chooses among them.
import { attempt, select } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { capital, count, dBm } from "../lib/words.js";
import { isShown } from "../site/trial.js";
import { app, set } from "../state.js";
import { refreshWalk } from "../survey/walk.js";
import { hasLayers, shownPreview } from "./coverage.js";

/**
 * @typedef {object} Layer
 * @property {string} title
 * @property {string} about
 * @property {(value: number) => string} figure A value, with its unit.
 * @property {(ap: string, channel?: number) => string} source
 */

/** @param {string} ap */
const from = (ap) => `from ${ap}`;

/** By the server's name for each. @type {Record<string, Layer>} */
export const layers = {
  signal: { title: "Signal", about: "How well a phone hears the strongest AP.", figure: dBm, source: from },
  "way-back": { title: "The way back", about: "How well the strongest AP hears a phone.", figure: dBm, source: (ap) => `at ${ap}` },
  rate: { title: "Bit rate", about: "The least link speed to count on. Downloads get about half.", figure: (mbps) => `${mbps} Mbit/s`, source: from },
  second: { title: "Second AP", about: "The next strongest AP, for roaming or if one fails.", figure: dBm, source: from },
  interference: { title: "Interference", about: "Your other APs heard on the same channel. Neighbours are not counted.", figure: (n) => count(n, "other"), source: (ap, channel) => `on ${ap}’s channel ${channel}` },
  uncertainty: { title: "Uncertainty", about: "Two in three real readings are this close to the map.", figure: (dB) => `±${dB} dB`, source: (ap) => `for ${ap}` },
  measured: { title: "Measured", about: "The strongest level at each survey point, in dBm.", figure: dBm, source: (ap) => `through ${ap}` },
};

/** @param {string} layer */
function show(layer) {
  set({ layer });
  if (layer === "measured") attempt(refreshWalk);
}

/** @returns {{about: string, levels: {name: string, means: string, colour: string, limit: string}[]}|null} */
function key() {
  const preview = shownPreview();
  if (app.layer === "measured") {
    return {
      about: app.walk?.points.length ? layers.measured.about : "Nothing has been measured yet. Add points under Survey.",
      levels: app.server.scale.map(({ name, good_for, colour, min_dbm }) => ({ name, means: good_for, colour, limit: min_dbm === null ? "" : `≥ ${dBm(min_dbm)}` })),
    };
  }
  if (!preview) return null;
  const { layer, levels, less_is_better, no_channel } = preview.map;
  const { about, figure } = layers[layer];
  /** @type {(limit: number, i: number) => string} */
  const limitOf = (limit, i) => (!less_is_better ? `≥ ${figure(limit)}` : i === levels.length - 2 ? "more" : (layer === "interference" ? "" : "≤ ") + figure(Math.floor(limit)));
  return {
    about: no_channel ? `${count(no_channel, "AP")} with no channel set ${no_channel > 1 ? "are" : "is"} left out. Select an AP to set its channel.`
      : layer === "uncertainty" && !preview.calibrated ? "Nothing is measured yet, and real signals are often weaker still."
      : layer === "interference" && isShown() ? "Your other APs heard on the same channel, with the plan’s channels." : about,
    levels: levels.map(({ limit, ...level }, i) => ({ ...level, limit: limit === null ? "" : limitOf(limit, i) })),
  };
}

export function legend() {
  if (!hasLayers()) return null;
  const [preview, shown] = [shownPreview(), key()];
  /** @type {[string, string][]} */
  const choices = Object.entries(layers).map(([name, { title }]) => [name, title]);
  return h("section.legend.float", { "aria-label": "Legend" },
    h("div.layer", null,
      select(app.layer, [...choices, ["", "No colours"]], show, { "aria-label": "Map layer" }),
      shown && h("p", null, shown.about, preview && [" ", h("b", null, `${preview.band} GHz, `, h("span", null, preview.calibrated ? "calibrated" : "estimated"))])),
    shown && h("ul", null, shown.levels.map(({ name, means, colour, limit }) =>
      h("li", { style: `--colour: ${colour}`, title: capital(means) }, name, h("small.wide-only", null, limit)))));
}
