// Shows the QR code that signs a phone in.
import { address, call } from "../lib/api.js";
import { dialog, field, select } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { app } from "../state.js";

/** The standard asks for four clear modules round the code. */
const margin = 4;

/** @param {string[]} rows */
function square(rows) {
  const d = rows.flatMap((row, y) => [...row.matchAll(/#+/g)].map(({ index, 0: run }) => `M${index} ${y}h${run.length}v1h-${run.length}z`)).join("");
  const side = rows.length + 2 * margin;
  return h("svg.qr", { viewBox: `${-margin} ${-margin} ${side} ${side}`, role: "img", "aria-label": "QR code" }, h("path", { d }));
}

export async function offerPairing() {
  /** @type {{code: string, offers: {address: string, qr: string[]}[]}} */
  const { code, offers } = await call("POST", "web/pairing", { base: address(".") });
  let chosen = 0;
  dialog("Use a phone", ({ redraw }) => {
    if (!offers.length) {
      return h("p", null, "apscout listens only on this machine, so a phone cannot reach it. Start it again with ",
        h("code", null, app.server.agent ? "--listen LAN-ADDRESS:9841" : "--listen :9842"), ".");
    }
    return [
      h("p.soft", null, "Join the phone to your WiFi, and point its camera here."),
      square(offers[chosen].qr),
      h("p.centred", null, "Or open ", h("b", null, offers[chosen].address), " and type ", h("code", null, code.replace(/^..../, "$& "))),
      h("small.centred", null, "The code works once, within ten minutes. That phone can then do all that this page can, for 30 days."),
      offers.length > 1 && field("If the phone cannot connect, try another address",
        select(String(chosen), offers.map((offer, i) => [String(i), new URL(offer.address).host]), (i) => ((chosen = Number(i)), redraw()))),
    ];
  });
}
