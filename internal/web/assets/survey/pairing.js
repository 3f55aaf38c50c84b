// Shows the QR code that signs a phone in, and stops listening for phones again.
import { address, call } from "../lib/api.js";
import { button, dialog, field, select, toast } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { refresh } from "../site/saving.js";
import { app } from "../state.js";

/** @typedef {{code: string, address: string, qr: string[], host: string, hosts: string[]}|{code?: undefined}} Offer */

/** The standard asks for four clear modules round the code. */
const margin = 4;

/** @param {string[]} rows */
function square(rows) {
  const d = rows.flatMap((row, y) => [...row.matchAll(/#+/g)].map(({ index, 0: run }) => `M${index} ${y}h${run.length}v1h-${run.length}z`)).join("");
  const side = rows.length + 2 * margin;
  return h("svg.qr", { viewBox: `${-margin} ${-margin} ${side} ${side}`, role: "img", "aria-label": "QR code" }, h("path", { d }));
}

/** Whether this browser is a phone that the computer let in, and so cannot let in others. */
export const isGuest = () => app.server.phones === location.host;

/** @type {(host?: string) => Promise<Offer>} */
async function ask(host) {
  const offer = await call("POST", "web/pairing", { base: address("."), host });
  await refresh();
  return offer;
}

async function stopPhones() {
  await call("DELETE", "web/pairing");
  await refresh();
  toast("Only this computer can reach apscout now.");
}

/** Says that the page can be reached from the network, for as long as it can. */
export function phonesNotice() {
  return app.server.phones && !isGuest() &&
    h("div.spread.listening", null, h("span", null, "Phones can reach this page at ", h("b", null, app.server.phones)), button("Stop", stopPhones, { "aria-label": "Stop phones" }));
}

export async function offerPairing() {
  let offer = await ask();
  dialog("Use a phone", ({ redraw, close }) => {
    if (!offer.code) {
      return h("p", null, "The agent listens only on this machine, so a phone cannot reach it. Start it again with ", h("code", null, "--listen LAN-ADDRESS:9841"), ".");
    }
    const opened = !!app.server.phones;
    return [
      h("p.soft", null, "Join the phone to your WiFi, and point its camera here."),
      square(offer.qr),
      h("p.centred", null, "Or open ", h("b", null, offer.address), " and type ", h("code", null, offer.code.replace(/^..../, "$& "))),
      h("small.centred", null, `The code works once, within ten minutes. That phone can then change the site as this page can, ${opened ? "until you stop it" : "for 30 days"}.`),
      offer.hosts.length > 1 && field("If the phone cannot connect, try another address",
        select(offer.host, offer.hosts.map((host) => [host, host]), async (host) => ((offer = await ask(host)), redraw()))),
      opened && h("div.spread.notice", null,
        h("small", null, "apscout now listens on your network, without encryption. A firewall may ask you to allow that."),
        button("Stop", () => (close(), stopPhones()), { "aria-label": "Stop phones" })),
    ];
  });
}
