// The sign-in page. The code comes after the "#" of a QR code's address, which no server or proxy logs.
import { address, call } from "../lib/api.js";
import { sentence } from "../lib/controls.js";

const form = document.forms[0];
const alert = /** @type {HTMLElement} */ (form.querySelector("[role=alert]"));

/** @param {string} code */
async function signIn(code) {
  try {
    await call("POST", "pair", { code });
    location.replace(address("./#survey"));
  } catch (error) {
    Object.assign(alert, { hidden: false, textContent: sentence(error) });
  }
}

form.onsubmit = (event) => {
  event.preventDefault();
  signIn(String(new FormData(form).get("code")));
};
if (location.hash) {
  signIn(location.hash.slice(1));
  history.replaceState(null, "", location.pathname);
}
