// Replacing a model's key, wherever it is kept: in its own field, or in headers.

import { formDialog } from "../../components/dialog.js";
import { toast } from "../../components/feedback.js";
import { field, input } from "../../components/forms.js";
import { put } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { reload } from "../../lib/router.js";

const secret = (name) => input(name, { type: "password", autocomplete: "new-password" });

export function keyButton(model) {
  const masked = Object.entries(model.api_headers ?? {}).filter(([, value]) => value.includes("****"));
  const onSubmit = async ({ api_key, ...headers }) => {
    const given = Object.entries(headers).filter(([, value]) => value);
    await put(`/testing/own/${model.id}/key`, { api_key, api_headers: Object.fromEntries(given) });
    toast(t("The key is replaced."));
    await reload();
  };
  const ask = () =>
    formDialog(
      t("Replace the key"),
      { submit: t("Save"), onSubmit },
      (model.api_key || !masked.length) && field(t("API key"), secret("api_key")),
      masked.map(([name, value]) =>
        field(name, secret(name), t("The header's whole value, now {value}", { value })),
      ),
    );
  return h("button", { type: "button", onclick: ask }, t("Replace the key"));
}
