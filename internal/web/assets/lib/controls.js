// The page's buttons, fields and messages.
import { byID, h, update } from "./dom.js";
import { icon } from "./icons.js";

/** @import { Child, Props } from "./dom.js" */
/** @import { Icon } from "./icons.js" */

/**
 * @param {string} text
 * @param {() => unknown} action
 * @param {Props & {icon?: Icon}} [props]
 */
export function button(text, action, { icon: name, ...props } = {}) {
  return h("button.button", { type: "button", onclick: () => attempt(action), ...props }, name && icon(name), text);
}

/**
 * @param {Icon} name
 * @param {string} label
 * @param {() => unknown} action
 * @param {Props} [props]
 */
export function iconButton(name, label, action, props) {
  return h("button.round", { type: "button", title: label, "aria-label": label, onclick: () => attempt(action), ...props }, icon(name));
}

/**
 * A button that asks for a file.
 * @param {string} text
 * @param {string} accept
 * @param {(file: File) => unknown} action
 * @param {Props & {icon?: Icon}} [props]
 */
export function fileButton(text, accept, action, props) {
  return button(text, () => {
    const input = /** @type {HTMLInputElement} */ (h("input", { type: "file", accept }));
    input.onchange = () => attempt(() => input.files?.[0] && action(input.files[0]));
    input.click();
  }, props);
}

/**
 * @param {string} label
 * @param {Child} control
 * @param {string} [help]
 */
export function field(label, control, help) {
  return h("label.field", null, h("span", null, label), control, help && h("small", null, help));
}

/**
 * @param {string|undefined} value
 * @param {(text: string|undefined) => unknown} change Gets nothing for a blank.
 * @param {Props} [props]
 */
export function textInput(value, change, props) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => attempt(() => target.reportValidity() && change(target.value.trim() || undefined));
  return h("input", { value: value ?? "", maxlength: 80, spellcheck: "false", onchange, ...props });
}

/**
 * @param {number|undefined} value
 * @param {(number: number|undefined) => unknown} change
 * @param {Props} [props]
 */
export function numberInput(value, change, props) {
  return textInput(value?.toString(), (text) => change(text === undefined ? undefined : Number(text)), { type: "number", step: "any", maxlength: null, ...props });
}

/**
 * @param {string} value
 * @param {[string, string][]} choices Each value, with its words. The present value is added if it is missing.
 * @param {(value: string) => unknown} change
 * @param {Props} [props]
 */
export function select(value, choices, change, props) {
  const all = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, value]];
  const onchange = (/** @type {{target: HTMLSelectElement}} */ { target }) => attempt(() => change(target.value));
  return h("select", { key: JSON.stringify(all), value, onchange, ...props }, all.map(([choice, words]) => h("option", { value: choice }, words)));
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} change
 */
export function checkbox(label, checked, change) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => attempt(() => change(target.checked));
  return h("label.check", null, h("input", { type: "checkbox", checked, onchange }), h("span", null, label));
}

/**
 * @param {() => unknown} submit
 * @param {...Child} children
 */
export function form(submit, ...children) {
  return h("form.stack", { onsubmit: (/** @type {Event} */ event) => (event.preventDefault(), attempt(submit)) }, ...children);
}

/**
 * Shows a message for a while; one about a failure stays longer.
 * @param {string} text
 * @param {""|"bad"} [tone]
 */
export function toast(text, tone = "") {
  const note = h("div.toast", { class: tone }, h("span", null, text), iconButton("close", "Dismiss", () => note.remove()));
  byID("toasts").replaceChildren(note);
  setTimeout(() => note.remove(), (tone ? 10_000 : 2500) + 30 * text.length);
}

/** @param {unknown} error */
export function sentence(error) {
  const text = error instanceof Error ? error.message : String(error);
  // A message may start with a file's name, whose case matters.
  return text.replace(/^[a-z](?=[a-z]*:? )/, (letter) => letter.toUpperCase()).replace(/(?<![.?])$/, ".");
}

/**
 * Runs what the user asked for, and tells them if it fails.
 * @param {() => unknown} action
 */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    toast(sentence(error), "bad");
  }
}

/**
 * Opens a dialog, whose content is asked for again at each redraw.
 * @param {string} title
 * @param {(dialog: {close(): void, redraw(): void}) => Child} content
 * @returns {Promise<unknown>} Settled once it has closed.
 */
export function dialog(title, content) {
  const element = /** @type {HTMLDialogElement} */ (h("dialog", { "aria-label": title, onclose: () => element.remove() }));
  const handle = {
    close: () => element.close(),
    redraw: () => update(element, h("div.stack", null,
      h("div.spread", null, h("h2", null, title), iconButton("close", "Close", handle.close)), content(handle))),
  };
  handle.redraw();
  document.body.append(element);
  element.showModal();
  return new Promise((closed) => element.addEventListener("close", closed));
}
