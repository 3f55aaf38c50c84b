// Builds elements, and brings a part of the page up to date without losing focus or a click.
// Text only ever becomes a text node.

/** @typedef {Node|string|number|false|null|undefined} Leaf */
/** @typedef {Leaf|Children} Child */
/** @typedef {{[Symbol.iterator](): Iterator<Child>}} Children */
/** @typedef {Record<string, string|number|boolean|null|undefined|((event: any) => unknown)>} Props */

/** @type {WeakMap<Node, Props>} */
const propsOf = new WeakMap();

/** These are properties that the user changes, so they are set only when what is asked for changes. */
const live = ["value", "checked", "open"];

/**
 * @param {Element} element
 * @param {Props} props
 */
function apply(element, props) {
  const before = propsOf.get(element) ?? {};
  for (const name of new Set([...Object.keys(before), ...Object.keys(props)])) {
    const value = props[name];
    if (value === before[name] || name === "key") continue;
    if (name.startsWith("on") || live.includes(name)) Reflect.set(element, name, value ?? null);
    else if (name === "style" && element instanceof HTMLElement) element.style.cssText = String(value ?? "");
    else if (value === undefined || value === null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : String(value));
  }
  propsOf.set(element, props);
}

/**
 * @param {Child} child
 * @returns {Node[]}
 */
function nodesOf(child) {
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  // What is left out keeps its place, so that its neighbours keep their elements.
  return [child instanceof Node ? child : document.createTextNode(child === false ? "" : String(child ?? ""))];
}

/**
 * Makes an element from a tag with classes, as in "p.soft". A changed "key" replaces it at an update.
 * @param {string} selector
 * @param {Props|null} [props]
 * @param {...Child} children
 * @returns {Element}
 */
export function h(selector, props, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = ["svg", "path", "circle"].includes(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  element.append(...nodesOf(children));
  apply(element, { ...props, class: [...classes, props?.class].filter(Boolean).join(" ") || null });
  return element;
}

/**
 * @param {Element} parent
 * @param {...Child} children
 */
export function update(parent, ...children) {
  const wanted = nodesOf(children);
  wanted.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName || propsOf.get(old)?.key !== propsOf.get(node)?.key) old.replaceWith(node);
    else if (old instanceof Element) {
      update(old, ...node.childNodes);
      apply(old, propsOf.get(node) ?? {});
    } else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/** @param {string} id */
export function byID(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
