// The bar with the site's name, the views and saving.
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { discard, isDirty, save } from "../site/saving.js";
import { app } from "../state.js";

/** @type {[string, string, import("../lib/icons.js").Icon][]} */
export const views = [["status", "Status", "status"], ["map", "Map", "map"], ["survey", "Survey", "pin"], ["report", "Report", "report"]];

export function header() {
  const { site, server, online } = app;
  return [
    h("div.brand", null, h("img", { src: "assets/icon.svg", alt: "apscout", width: 28, height: 28 }), h("b", { title: server.file }, site.name || server.agent || "apscout")),
    h("nav", { "aria-label": "Views" }, views.map(([view, words, name]) => h("a", { href: "#" + view, "aria-current": view === app.view && "page" }, icon(name), words))),
    h("div.row.saving", null,
      !online && h("span.tag.warn", null, "Offline"),
      isDirty()
        ? [button("Discard", discard, { class: "quiet", title: "Go back to the saved map" }), button("Save", save, { class: "primary" })]
        : online && server.revision && h("span.saved", null, icon("check"), "Saved")),
  ];
}
