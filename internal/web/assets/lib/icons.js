import { h } from "./dom.js";

const paths = {
  status: "M3 12h4l3-7 4 14 3-7h4",
  map: "M4 4h16v16H4zM4 13h5m4 0h7M13 4v5m0 4v7",
  pin: "M12 21s-7-6-7-11a7 7 0 0 1 14 0c0 5-7 11-7 11zM12 8a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  report: "M6 3h8l5 5v13H6zM14 3v5h5M9 13h7M9 17h5",
  select: "M6 4l13 7-6 2-2 6z",
  undo: "M9 6l-5 4 5 4M4 10h10a5 5 0 0 1 0 10h-3",
  redo: "M15 6l5 4-5 4M20 10H10a5 5 0 0 0 0 10h3",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  check: "M5 13l4 4 10-10",
  close: "M6 6l12 12M18 6L6 18",
  next: "M5 12h14M13 6l6 6-6 6",
  picture: "M4 5h16v14H4zM4 16l5-5 4 4 2-2 5 5M16 9h.01",
  upload: "M12 16V4M7 9l5-5 5 5M5 20h14",
  download: "M12 4v12M7 11l5 5 5-5M5 20h14",
  ruler: "M3 8h18v8H3zM7 8v3M12 8v4M17 8v3",
  move: "M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3",
  wall: "M5 19V6h9v7h6",
  door: "M3 20h4V5a14 14 0 0 1 13 15h1",
  window: "M5 4h14v16H5zM12 4v16M5 12h14",
  wand: "M4 20L15 9M17 3v4M15 5h4M20 11v2M19 12h2M9 4v2M8 5h2",
  box: "M4 6h16v12H4zM4 14l8-8M9 18L20 7",
  wifi: "M3 9a13 13 0 0 1 18 0M7 13a7.5 7.5 0 0 1 10 0M12 18h.01",
  silent: "M3 9a13 13 0 0 1 4-2.7M11 5.4A13 13 0 0 1 21 9M7 13a7.5 7.5 0 0 1 4-1.9M12 18h.01M4 3l16 17",
  printer: "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
  zone: "M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4M11 4h2M11 20h2M4 11v2M20 11v2",
  plug: "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
  ban: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zM6.5 6.5l11 11",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  phone: "M7 3h10v18H7zM11 18h2",
  more: "M4 7h16M4 12h16M4 17h16",
  grip: "M9 6h.01M15 6h.01M9 12h.01M15 12h.01M9 18h.01M15 18h.01",
  layers: "M12 4l9 5-9 5-9-5zM3 14l9 5 9-5",
  alert: "M12 4l9 16H3zM12 10v4M12 17h.01",
  open: "M14 4h6v6M20 4l-9 9M18 14v6H4V6h6",
};

/** @typedef {keyof typeof paths} Icon */

/** @param {Icon} name */
export function icon(name) {
  return h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: paths[name] }));
}
