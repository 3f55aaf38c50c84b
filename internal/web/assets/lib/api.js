// Requests to the server that sent the page.

/** The server could not be reached, as when a phone has walked out of range. */
export class Offline extends Error {
  constructor() {
    super("apscout cannot be reached");
  }
}

/**
 * Relative to the page, so that a proxy may put it under any path. A browser refuses an address that holds a password.
 * @param {string} path
 */
export function address(path) {
  return new URL(path, location.origin + location.pathname).href;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] A Blob is sent as it is, and anything else as JSON.
 * @param {number} [timeoutMs]
 * @returns {Promise<any>}
 */
export async function call(method, path, body, timeoutMs = 120_000) {
  let reply, text;
  try {
    reply = await fetch(address(path), { method, body: body instanceof Blob ? body : JSON.stringify(body), signal: AbortSignal.timeout(timeoutMs) });
    text = await reply.text();
  } catch {
    throw new Offline();
  }
  const value = reply.headers.get("Content-Type") === "application/json" ? JSON.parse(text) : null;
  if (!reply.ok) throw new Error(value?.error ?? `the server answered ${reply.status}`);
  return value;
}

/**
 * Refuses a file that the server would, without sending it first.
 * @param {File} file
 * @param {number} maxBytes
 */
export function checkSize(file, maxBytes) {
  const size = (/** @type {number} */ bytes) => (bytes < 2 ** 20 ? `${Math.round(bytes / 1024)} kB` : `${+(bytes / 2 ** 20).toFixed(1)} MB`);
  if (file.size > maxBytes) throw new Error(`${file.name} is ${size(file.size)}, and this page takes ${size(maxBytes)} at most. Use apscout's commands on a laptop.`);
}
