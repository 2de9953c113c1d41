// Adding a model, and editing one.

import { empty, notice, toast } from "../components/feedback.js";
import { form, valuesOf } from "../components/forms.js";
import { card, crumb, pageHead, signInFirst } from "../components/layout.js";
import { get, list, patch, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { go } from "../lib/router.js";
import { session } from "../lib/session.js";
import { connectionCheck } from "./model/check.js";
import { openDiscovery } from "./model/discover.js";
import { aboutFields, connectionFields, furtherFields, roleFields } from "./model/fields.js";
import { withParams } from "./model/params.js";
import { variantFields } from "./model/variants.js";

export default async function modelFormPage({ id }) {
  const title = id ? t("Edit the model") : t("Add a model");
  if (!session.user) return signInFirst(title, t("Sign in to add a model."));
  if (id && !session.isAdmin) return [pageHead(title), card(null, empty(t("This page is for admins.")))];
  const [presets, model] = await Promise.all([
    list("/testing/presets"),
    id ? get(`/testing/retrieve/${id}`) : {},
  ]);
  const check = connectionCheck(() => ({ ...withParams(valuesOf(element)), llmId: id }));

  async function onSubmit(typed) {
    const values = withParams(typed);
    const { llmId = id } = await (id
      ? patch(`/testing/update/${id}`, values)
      : post("/testing/create", values));
    toast(t("The model is saved."));
    go(`model/${llmId}`);
  }

  const element = form(
    { submit: id ? t("Save") : t("Add model"), onSubmit, beside: !model.baseId && check.button },
    !session.isAdmin &&
      notice(
        "info",
        t("Until an admin approves it, your model cannot use a private address or enter battles."),
      ),
    model.baseId ? variantFields(model) : connectionFields(model, presets),
    h(
      "div.folds",
      !model.baseId && furtherFields(model),
      aboutFields(model),
      session.isAdmin && roleFields(model),
    ),
    check.result,
  );
  // A check says nothing of settings that have changed since.
  element.addEventListener("input", () => fill(check.result));
  return h(
    "div.stack.narrow",
    id ? crumb(`model/${id}`, model.name) : crumb("models", t("Models")),
    pageHead(
      title,
      null,
      !id && session.isAdmin && h("button", { onclick: openDiscovery }, t("Add from a server's list")),
    ),
    card(null, element),
  );
}
