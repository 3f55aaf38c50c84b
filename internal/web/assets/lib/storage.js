// What the browser remembers. It may refuse, as in a private window, and then nothing is remembered.

/**
 * @param {string} key
 * @returns {any}
 */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem("apscout:" + key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value Null forgets.
 * @returns {boolean} Whether it worked.
 */
export function remember(key, value) {
  try {
    if (value === null) localStorage.removeItem("apscout:" + key);
    else localStorage.setItem("apscout:" + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
