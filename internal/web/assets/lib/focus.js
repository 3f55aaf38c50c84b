// Where the keyboard is, and what a screen reader is told.
import { byID } from "./dom.js";

let byKeys = false;

/** Whether the last thing that the user did was with the keyboard. */
export const usingKeys = () => byKeys;

export function noticeKeys() {
  addEventListener("keydown", () => (byKeys = true), true);
  addEventListener("pointerdown", ({ isTrusted }) => isTrusted && (byKeys = false), true);
}

/** Moves the focus to the head of the open step, or else to the view's own link. */
export function focusPanel() {
  const places = [".steps:not(.inspecting) > .open > .step", "#panel button:enabled", "nav [aria-current=page]"].flatMap((selector) => [...document.querySelectorAll(selector)]);
  /** @type {HTMLElement|undefined} */ (places.find((place) => place.getClientRects().length))?.focus();
}

/**
 * A redraw may take away what has the focus, which would send the keyboard back to the top of the page.
 * @param {() => void} redraw
 */
export function keepingFocus(redraw) {
  const held = document.activeElement;
  redraw();
  const isLost = held && held !== document.body && (!held.getClientRects().length || held.matches(":disabled"));
  if (byKeys && isLost && [held, document.body, null].includes(document.activeElement)) focusPanel();
}

/**
 * Tells a screen reader of something that only shows on the map.
 * @param {string} text
 */
export function announce(text) {
  byID("spoken").replaceChildren(text);
}
