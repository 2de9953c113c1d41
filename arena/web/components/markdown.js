import { post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { session } from "../lib/session.js";

const MAX_LENGTH = 50_000;

// The one place where a string becomes markup, and the server has escaped that string.
const rules = { createHTML: (html) => html };
const policy = window.trustedTypes?.createPolicy("markdown", rules) ?? rules;

/** A reply, as plain text until the server has rendered it. Where the server cannot, plain text will do. */
export function markdown(text) {
  const element = h("div.prose.plain", text);
  if (session.token && text.trim() && text.length <= MAX_LENGTH) {
    const show = ({ html }) => {
      element.innerHTML = policy.createHTML(html);
      element.classList.remove("plain");
    };
    post("/markdown", { text }).then(show, () => {});
  }
  return element;
}
