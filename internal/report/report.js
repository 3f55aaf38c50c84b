// Lets the reader choose a plan, and enlarge or save a map. The page reads without it.
"use strict";

/**
 * @param {ParentNode} root
 * @param {string} selector
 */
const all = (root, selector) => [...root.querySelectorAll(selector)];

/** @param {string} index of a plan on the front. The answer's has no section among them. */
function choose(index) {
  const chosen = document.getElementById("plan-" + index);
  for (const plan of all(document, ".plan")) plan.classList.toggle("chosen", plan === chosen);
  for (const control of all(document, "#front [data-plan]")) {
    if (control.getAttribute("data-plan") === index) control.setAttribute("aria-current", "true");
    else control.removeAttribute("aria-current");
  }
  // The list of plans scrolls by itself; the page must stay where it is.
  const row = document.querySelector("#front tr[aria-current]");
  const list = row?.closest(".scroll");
  if (row instanceof HTMLElement && list) {
    const top = row.offsetTop - list.scrollTop;
    if (top < row.offsetHeight || top > list.clientHeight - row.offsetHeight) list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
  const status = document.getElementById("status");
  if (status) status.textContent = chosen ? "Shown below: " + chosen.querySelector(".plan-name")?.textContent : "";
}

/** Opens what the address names. Older browsers do not unfold it by themselves. */
function followAddress() {
  const target = document.getElementById(location.hash.slice(1));
  if (!target) return;
  if (target.matches(".plan")) choose(target.id.slice("plan-".length));
  target.closest("details")?.setAttribute("open", "");
  target.scrollIntoView();
}

/**
 * Enlarges a map within a window that scrolls, starting at its first pin, or puts it back.
 * @param {Element} figure
 * @param {Element} button
 */
function zoom(figure, button) {
  const zoomed = figure.classList.toggle("zoomed");
  button.setAttribute("aria-pressed", String(zoomed));
  const frame = figure.querySelector(".window");
  if (!frame) return;
  if (zoomed) frame.setAttribute("tabindex", "0");
  else frame.removeAttribute("tabindex");
  const [view, middle] = [frame, frame.querySelector(".pin") ?? frame.firstElementChild ?? frame].map((part) => part.getBoundingClientRect());
  frame.scrollBy(middle.x + middle.width / 2 - view.x - view.width / 2, middle.y + middle.height / 2 - view.y - view.height / 2);
  figure.scrollIntoView({ block: "nearest" });
}

/**
 * Makes a map stand alone, with its styles and all that it refers to.
 * @param {SVGSVGElement} map
 */
function standalone(map) {
  const copy = /** @type {SVGSVGElement} */ (map.cloneNode(true));
  const style = document.createElementNS(map.namespaceURI, "style");
  style.textContent = document.getElementById("map-style")?.textContent + ".map { --k: 2.4 }";
  const defs = document.createElementNS(map.namespaceURI, "defs");
  copy.prepend(style, defs);
  for (const wanted = ["hatch", ...references(copy)]; wanted.length; ) {
    const id = wanted.pop() ?? "";
    const original = document.getElementById(id);
    if (!original || copy.getElementById(id)) continue;
    defs.append(original.cloneNode(true));
    wanted.push(...references(original));
  }
  copy.setAttribute("width", String(map.viewBox.baseVal.width));
  copy.setAttribute("height", String(map.viewBox.baseVal.height));
  return "data:image/svg+xml," + encodeURIComponent(new XMLSerializer().serializeToString(copy));
}

/** @param {Element} root */
function references(root) {
  return [root, ...all(root, "[href], [clip-path]")]
    .flatMap((element) => [element.getAttribute("href"), element.getAttribute("clip-path")])
    .flatMap((link) => link?.match(/#([\w-]+)/)?.[1] ?? []);
}

/**
 * Copies the key of a legend's entry to a canvas, 32 pixels square.
 * @param {CanvasRenderingContext2D} pen
 * @param {Element} entry
 * @param {number} x
 * @param {number} y
 */
function drawKey(pen, entry, x, y) {
  const key = entry.querySelector("svg, .key");
  if (!key) return;
  const look = getComputedStyle(key);
  pen.save();
  pen.translate(x, y);
  pen.fillStyle = key.querySelector("rect")?.getAttribute("fill") ?? look.backgroundColor;
  pen.strokeStyle = look.borderTopStyle === "none" ? "transparent" : look.borderTopColor;
  pen.lineWidth = 2 * parseFloat(look.borderTopWidth);
  pen.setLineDash({ dashed: [7, 5], dotted: [3, 5] }[look.borderTopStyle] ?? []);
  const shape = key.matches(".line") ? "M0 16h32" : look.borderRadius === "50%" ? "M2 16a14 14 0 1 0 0-.1" : "M1 1h30v30H1z";
  pen.fill(new Path2D(shape));
  pen.stroke(new Path2D(shape + (key.matches(".hatched") ? "M1 16 16 1M1 31 31 1M16 31 31 16" : key.matches(".old") ? "M14 16h4" : "")));
  pen.restore();
}

/**
 * Saves a map as PNG, with a title and a legend so that it can be passed on.
 * @param {Element} figure
 */
async function save(figure) {
  const map = figure.querySelector("svg");
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d");
  if (!map || !pen) return;
  const image = new Image();
  image.src = standalone(map);
  await image.decode();

  const [margin, line, columns] = [60, 50, 3];
  const entries = all(figure.closest(".maps") ?? figure, ".scale li, .legend li");
  const rows = Math.ceil(entries.length / columns);
  canvas.width = image.width;
  canvas.height = 150 + image.height + rows * line + margin;
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 150);

  const caption = figure.querySelector("figcaption b")?.textContent ?? "";
  const plan = figure.matches("[data-planned]") ? (figure.closest(".plan") ?? document).querySelector(".plan-name, h1")?.textContent : "";
  const title = [document.getElementById("site")?.textContent, figure.getAttribute("data-floor"), plan || caption].join(" · ");
  const subtitle = all(document, "header .soft, .caveat b").map((part) => part.textContent).join(" · ");
  pen.fillStyle = "#161b26";
  pen.font = "600 44px Inter, system-ui, sans-serif";
  pen.fillText(title, margin, 85, canvas.width - 2 * margin);
  pen.font = "26px Inter, system-ui, sans-serif";
  pen.fillText(subtitle, margin, 132, canvas.width - 2 * margin);
  const columnWidth = (canvas.width - 2 * margin) / columns;
  entries.forEach((entry, i) => {
    const [x, y] = [margin + Math.floor(i / rows) * columnWidth, 150 + image.height + ((i % rows) + 0.8) * line];
    const parts = all(entry, "b, span").map((part) => part.textContent);
    drawKey(pen, entry, x, y - 26);
    pen.fillText(parts.length ? `${parts[0]}: ${parts[1]} (${parts[2]})` : (entry.textContent ?? ""), x + 46, y, columnWidth - 70);
  });

  const link = document.createElement("a");
  link.download = title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 100) + ".png";
  link.href = canvas.toDataURL("image/png");
  link.click();
}

document.addEventListener("click", (event) => {
  if (!(event.target instanceof Element)) return;
  const control = event.target.closest("[data-plan]");
  const button = event.target.closest("button");
  const figure = button?.closest("figure");
  if (figure && button?.matches("[data-export]")) void save(figure);
  if (figure && button?.matches("[data-zoom]")) zoom(figure, button);
  if (!control) return;
  const index = control.getAttribute("data-plan") ?? "";
  choose(index);
  event.preventDefault();
  // Stay by the chart, so that plans can be compared one after another.
  if (document.getElementById("plan-" + index)) return history.replaceState(null, "", "#plan-" + index);
  history.replaceState(null, "", "#answer");
  followAddress();
});
addEventListener("hashchange", followAddress);

document.getElementById("plans")?.classList.add("scripted");
for (const tools of all(document, ".tools")) tools.removeAttribute("hidden");
followAddress();
