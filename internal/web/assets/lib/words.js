// Numbers as people read them.

/**
 * @param {number} n
 * @param {string} noun
 */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/**
 * Rounds down, so that a shortfall never reads as 100%.
 * @param {number} share
 */
export const percent = (share) => `${Math.floor(share * 100 + 1e-9)}%`;

/** @param {number} level */
export const dBm = (level) => `${Math.round(level)} dBm`.replace("-", "−");

/** A currency's sign goes before the amount, and its code after. @type {(amount: number, currency?: string) => string} */
export function money(amount, currency = "") {
  const figure = amount.toLocaleString("en", { maximumFractionDigits: 2, minimumFractionDigits: amount % 1 ? 2 : 0 });
  return /\p{Sc}$/u.test(currency) ? currency + figure : `${figure} ${currency}`.trim();
}

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} frequencyMHz */
export const bandOf = (frequencyMHz) => (frequencyMHz < 3000 ? "2.4" : frequencyMHz < 5925 ? "5" : "6");

/** @param {number} seconds */
export function ago(seconds) {
  if (seconds < 90) return "just now";
  if (seconds < 5400) return `${Math.round(seconds / 60)} min ago`;
  return seconds < 129_600 ? `${Math.round(seconds / 3600)} h ago` : `${Math.round(seconds / 86_400)} days ago`;
}

/** @type {[string, string][]} */
export const bands = [["2.4", "2.4 GHz"], ["5", "5 GHz"], ["6", "6 GHz"]];
