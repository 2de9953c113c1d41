// The instance's settings that change what the pages ask for.

import { get } from "./api.js";

let asked;

/** Asked for once. A failure counts as no rule: the page's own requests meet it too, and show it. */
export function rules() {
  asked ??= get("/user/rules").catch(() => {
    asked = null;
    return {};
  });
  return asked;
}
