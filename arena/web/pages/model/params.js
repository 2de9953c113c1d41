// A model's params in a form: two numbers, and the rest as JSON.

import { field, numberInput, textarea } from "../../components/forms.js";
import { ApiError } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

const NUMBERS = ["temperature", "max_tokens"];

export function paramsFields(params) {
  // A null says "send none", which an empty box does not.
  const others = Object.entries(params ?? {}).filter(
    ([name, value]) => !NUMBERS.includes(name) || value === null,
  );
  return [
    h(
      "div.pair",
      field(
        t("Temperature"),
        numberInput("temperature", { value: params?.temperature, min: 0, step: "any" }),
        t("Without one, runs usually ask for 0."),
      ),
      field(
        t("Token cap"),
        numberInput("max_tokens", { value: params?.max_tokens }),
        t("max_tokens, reasoning included."),
      ),
    ),
    field(
      t("Other params, as JSON"),
      textarea("params", {
        class: "code",
        placeholder: '{"reasoning_effort": "low", "num_ctx": 16384}',
        value: others.length ? JSON.stringify(Object.fromEntries(others), null, 2) : null,
      }),
      t("Merged into every request."),
    ),
  ];
}

/** A form's values, with those three fields as the one object that the API takes. */
export function withParams({ temperature, max_tokens, params, ...values }) {
  const numbers = Object.entries({ temperature, max_tokens }).filter(([, value]) => value != null);
  return { ...values, params: { ...parsed(params), ...Object.fromEntries(numbers) } };
}

function parsed(text) {
  try {
    const value = JSON.parse(text?.trim() || "{}");
    if (Object.getPrototypeOf(value) === Object.prototype) return value;
  } catch {
    // Told below, like any other value that is no object.
  }
  const error = new ApiError(t("The other params must be a JSON object."));
  throw Object.assign(error, { fields: { params: [error.message] } });
}
