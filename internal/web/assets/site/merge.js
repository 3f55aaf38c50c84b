// Combines two editors' changes to one site.

/**
 * @param {any} value
 * @returns {value is Record<string, any>}
 */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * Text that is the same for two values that mean the same in a site file.
 * @param {unknown} value
 */
export function canonical(value) {
  return JSON.stringify(value, (_, part) => {
    if (Array.isArray(part) && !part.length) return undefined;
    return isObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  });
}

/**
 * Applies to theirs what changed from base to mine. Where both changed the same thing, theirs stands.
 * @param {any} base
 * @param {any} mine
 * @param {any} theirs
 * @param {string[]} clashes Gets the name of each such thing.
 * @param {string} [name]
 * @returns {any}
 */
export function merge(base, mine, theirs, clashes, name = "the site") {
  const [was, own, other] = [base, mine, theirs].map(canonical);
  if (own === was || own === other) return theirs;
  if (other === was) return mine;
  if (isObject(mine) && isObject(theirs)) {
    const keys = [...new Set([...Object.keys(theirs), ...Object.keys(mine)])];
    const nameOf = (/** @type {string} */ key) => (Array.isArray(theirs[key]) && theirs[key].every(isObject) ? key : theirs.name ?? key);
    return Object.fromEntries(keys.map((key) => [key, merge(base?.[key], mine[key], theirs[key], clashes, nameOf(key))]));
  }
  const lists = [base ?? [], mine ?? [], theirs ?? []];
  if (lists.every((list) => Array.isArray(list) && list.every(isObject))) {
    const [before, ours, others] = lists.map((list) => byIdentity(list, name === "floors"));
    // With no name to go by, a thing that both changed looks like two new ones.
    const gone = [...before.keys()].filter((id) => id.startsWith("{") && !ours.has(id) && !others.has(id));
    const added = (/** @type {Map<string, unknown>} */ list) => [...list.keys()].some((id) => !before.has(id));
    if (gone.length && added(ours) && added(others)) clashes.push(`${name} (both versions are kept)`);
    return [...new Set([...others.keys(), ...ours.keys()])]
      .map((id) => merge(before.get(id), ours.get(id), others.get(id), clashes, before.get(id)?.name ?? name))
      .filter((item) => item !== undefined);
  }
  clashes.push(name);
  return theirs;
}

/**
 * Things are told apart by name, or else by all that they hold.
 * @param {Record<string, any>[]} list
 * @param {boolean} byPlace Floors with no name go by their order instead.
 */
function byIdentity(list, byPlace) {
  /** @type {Map<string, Record<string, any>>} */
  const items = new Map();
  for (const item of list) {
    let id = item.name ? `name ${item.name}` : byPlace ? "place" : canonical(item);
    while (items.has(id)) id += "+";
    items.set(id, item);
  }
  return items;
}
