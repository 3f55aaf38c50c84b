// An installed AP's model, and the power and channel of each of its radios.
import { button, checkbox, field, iconButton, numberInput, select } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { bandOf, capital } from "../lib/words.js";
import { sameName } from "../site/items.js";
import { app } from "../state.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Item, Radio } from "../types.js" */

/** @type {Record<string, number[]>} */
const widthsMHz = { 2.4: [20, 40], 5: [20, 40, 80, 160], 6: [20, 40, 80, 160, 320] };

/** @param {string} name */
export const modelWords = (name) => app.preview?.devices.find(({ id }) => sameName(id, name))?.name ?? capital(name);

/** @returns {[string, string][]} */
function models() {
  const names = [...(app.preview?.hardware ?? []), ...(app.site.hardware ?? [])].map(({ name }) => name);
  return [...new Set([...names, ...(app.preview?.devices ?? []).map(({ id }) => id)])].map((name) => [name, modelWords(name)]);
}

/** @param {Radio} radio */
const bandOfRadio = ({ band, frequency_mhz }) => (frequency_mhz ? bandOf(frequency_mhz) : String(parseFloat(String(band ?? app.preview?.band ?? 5).replace(",", "."))).replace(/^2$/, "2.4"));

/**
 * An AP that lists no radios serves every band, and listing one must not take it out of the others.
 * @type {(item: Item, index: number) => Radio[]}
 */
function radiosOf(item, index) {
  if (item.radios?.length) return item.radios;
  const asked = JSON.stringify([app.site.band, app.site.zones?.map(({ band, bands }) => [band, bands])]);
  return (app.preview?.bands ?? []).filter(({ band, radios }) => radios[index] && (band !== 6 || /(?<![\d.])6(?![\d.])/.test(asked))).map(({ band }) => ({ band }));
}

/** @type {(radios: Radio[], k: number, index: number, change: (keys: Item) => void) => Element} */
function radioFields(radios, k, index, change) {
  const radio = radios[k];
  const band = bandOfRadio(radio);
  const choices = app.preview?.bands.find((other) => String(other.band) === band);
  const inUse = choices?.radios[index];
  // The band is stated too, or clearing the channel would move the radio to the site's.
  const tune = (/** @type {Radio} */ keys) => change({ radios: radios.map((other) => (other === radio ? { ...radio, band: radio.band ?? Number(band), ...keys } : other)) });
  /** @type {[string, string][]} */
  const channels = (choices?.channels ?? []).map(({ number, mhz }) => [String(mhz), String(number)]);
  const capped = radio.tx_power_dbm !== undefined && inUse && inUse.tx_power_dbm !== radio.tx_power_dbm;
  return h("div.stack.tight", { role: "group", "aria-label": `${band} GHz radio` },
    h("div.spread.radio", null,
      h("small", null, h("b", null, `${band} GHz`), " ", radio.bssids?.[0] ?? "", (radio.bssids?.length ?? 0) > 1 && " …"),
      (radios.length > 1 || radio.bssids) && iconButton("close", "Remove this radio", () => change({ radios: radios.filter((other) => other !== radio) }))),
    h("div.trio", null,
      field("Power (dBm)", numberInput(radio.tx_power_dbm, (tx_power_dbm) => tune({ tx_power_dbm }), { min: -40, max: 70, placeholder: inUse?.tx_power_dbm })),
      field("Channel", select(String(radio.frequency_mhz ?? ""), [["", inUse?.channel && !radio.frequency_mhz ? `Now ${inUse.channel}` : "Not set"], ...channels],
        (mhz) => tune({ frequency_mhz: Number(mhz) || undefined }))),
      field("Width", select(String(radio.width_mhz ?? ""), [["", "Usual"], ...(widthsMHz[band] ?? []).map((mhz) => /** @type {[string, string]} */ ([String(mhz), `${mhz} MHz`]))],
        (mhz) => tune({ width_mhz: Number(mhz) || undefined })))),
    capped && h("small", null, `Counted as ${inUse.tx_power_dbm} dBm: what it reports, or the most that the country allows.`));
}

/** @type {(item: Item, change: (keys: Item) => void, height: Child) => Child} */
export function apFields(item, change, height) {
  const index = app.site.aps?.indexOf(item) ?? -1;
  const [radios, planned] = [radiosOf(item, index), app.preview?.band ?? 5];
  return [
    h("div.pair", null, field("Model", select(String(item.hardware ?? ""), [["", "Typical"], ...models()], (hardware) => change({ hardware: hardware || undefined }))), height),
    item.hardware && field("Facing (degrees clockwise from up)", numberInput(item.azimuth_deg, (azimuth_deg) => change({ azimuth_deg }), { min: -360, max: 360 }), "Matters only for a directional antenna."),
    radios.map((_, k) => radioFields(radios, k, index, change)),
    !!item.radios?.length && !radios.some((radio) => bandOfRadio(radio) === String(planned)) &&
      button(`Add a ${planned} GHz radio`, () => change({ radios: [...radios, { band: planned }] }), { icon: "plus" }),
    checkbox("It has a network cable", item.wired !== false, (wired) => change({ wired: wired ? undefined : false })),
    h("small", null, "These change the map, not the device."),
  ];
}
