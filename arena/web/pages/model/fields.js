// The fields of a model's form.

import { checkbox, select } from "../../components/controls.js";
import { field, fold, input, numberInput, textarea } from "../../components/forms.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { paramsFields } from "./params.js";

const BODY_EXAMPLE = '{"model": "x", "messages": [{"role": "user", "content": "$PROMPT"}]}';

export function connectionFields(model, presets) {
  const name = input("name", { required: true, maxlength: 200, value: model.name });
  const url = input("api_url", {
    value: model.api_url,
    inputmode: "url",
    placeholder: "https://example.com/v1/chat/completions",
  });
  const urlHint = h("span");
  const explain = (preset) =>
    fill(
      urlHint,
      preset?.needs_url
        ? t("This is only an example: put in your own server's address.")
        : t("The whole address that a request is posted to."),
    );
  const onchange = ({ target }) => {
    const preset = presets.find((each) => each.name === target.value);
    // An address that someone typed is theirs to change.
    if (!url.value || presets.some((each) => each.api_url === url.value)) url.value = preset?.api_url ?? "";
    explain(preset);
    target.form.elements.concurrency.placeholder = preset?.concurrency ?? 8;
  };
  let suggested = "";
  const suggestName = ({ target }) => {
    if (name.value === suggested) name.value = suggested = target.value.split("/").at(-1);
  };
  explain();
  const providers = [
    ["", t("OpenAI-compatible, or your own format")],
    ...presets.map((preset) => [preset.name, preset.title]),
  ];
  return [
    field(t("Provider"), select(providers, { name: "preset", value: model.preset, onchange })),
    field(t("Endpoint URL"), url, urlHint),
    h(
      "div.pair",
      field(
        t("Model ID"),
        input("model_name", { value: model.model_name, oninput: suggestName }),
        t("As the provider calls it."),
      ),
      field(t("Name"), name, t("As the leaderboard shows it.")),
    ),
    field(
      t("API key"),
      input("api_key", { type: "password", autocomplete: "new-password", value: model.api_key }),
      t("Stored encrypted, and never shown again. A local server may need none."),
    ),
  ];
}

export function furtherFields(model) {
  const number = (label, name, properties, hint) =>
    field(label, numberInput(name, { value: model[name], ...properties }), hint);
  const price = { min: 0, step: "any" };
  const json = (name, placeholder) =>
    textarea(name, {
      class: "code",
      placeholder,
      value: Object.keys(model[name] ?? {}).length ? JSON.stringify(model[name], null, 2) : null,
    });
  return [
    fold(t("Temperature, token cap and other params"), paramsFields(model.params)),
    fold(
      t("Limits and prices"),
      h(
        "div.pair",
        number(t("Requests a minute"), "api_RPM", { placeholder: t("No limit") }),
        number(t("Requests at once"), "concurrency", { placeholder: 8, max: 512 }),
        number(t("Price of a million tokens in"), "price_input", price),
        number(t("Price of a million tokens out"), "price_output", price),
        number(t("Price of a million cached tokens in"), "price_cached", price),
        number(t("Timeout, in seconds"), "timeout", { min: 0, step: "any" }),
      ),
    ),
    fold(
      t("A request of your own"),
      field(t("Headers, as JSON"), json("api_headers", '{"X-Team": "search"}')),
      field(
        t("Body, as JSON"),
        json("api_data", BODY_EXAMPLE),
        t("$PROMPT stands for the prompt, inside a string."),
      ),
      field(
        t("Path to the reply's text"),
        input("response_path", {
          class: "code",
          value: model.response_path,
          placeholder: "choices.0.message.content",
        }),
      ),
    ),
  ];
}

export function aboutFields(model) {
  const text = (label, name) => field(label, input(name, { value: model[name] }));
  return fold(
    t("About the model"),
    field(t("Description"), textarea("description", { value: model.description })),
    h("div.pair", text(t("Website"), "official_website"), text(t("Licence"), "license")),
  );
}

export const roleFields = (model) =>
  fold(
    t("Approval and roles"),
    !model.baseId &&
      checkbox(
        t("Approved"),
        { name: "approved", checked: model.approved ?? true },
        t("May use a private address, enter battles and be sent hidden datasets."),
      ),
    checkbox(
      t("Default"),
      { name: "is_default", checked: model.is_default },
      t("Answers the tutor, and requests that name no model."),
    ),
    checkbox(
      t("Judge"),
      { name: "is_judge", checked: model.is_judge },
      t("Scores open answers and the tutor's prompts."),
    ),
    checkbox(
      t("Only a judge"),
      { name: "judge_only", checked: model.judge_only },
      t("Kept out of battles, the leaderboard and tests of every model."),
    ),
  );
