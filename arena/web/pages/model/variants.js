// Making a variant of a model, and showing what sets one apart.

import { formDialog } from "../../components/dialog.js";
import { toast } from "../../components/feedback.js";
import { field, input, textarea } from "../../components/forms.js";
import { card, modelLink, table } from "../../components/layout.js";
import { post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { go } from "../../lib/router.js";
import { paramsFields, withParams } from "./params.js";

export const paramsText = (params) =>
  Object.entries(params ?? {})
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
    .join(", ");

export const variantFields = (variant) => [
  field(t("Name"), input("name", { required: true, maxlength: 200, value: variant.name })),
  field(
    t("System prompt"),
    textarea("system", { value: variant.system }),
    t("Replaces the dataset's. Everyone can read it."),
  ),
  field(
    t("Template"),
    textarea("template", { class: "code", value: variant.template, placeholder: "{question}\n{choices}" }),
    t("Replaces the dataset's. Any of its columns can be a placeholder."),
  ),
  paramsFields(variant.params),
];

/** On a variant's page, it starts a sibling from that variant's own settings. */
export function variantButton(model, models) {
  const baseId = model.baseId ?? model.id;
  const stem = models.find(({ id }) => id === baseId).name.slice(0, 190);
  let number = 2;
  while (models.some(({ name }) => name === `${stem} v${number}`)) number += 1;
  const onSubmit = async (values) => {
    const { llmId } = await post("/testing/create", { ...withParams(values), baseId });
    toast(t("The model is saved."));
    go(`model/${llmId}`);
  };
  const ask = () =>
    formDialog(
      t("Make a variant"),
      { submit: t("Add variant"), onSubmit },
      h(
        "p",
        t("The same endpoint, key and limits, asked another way. It gets scores and battles of its own."),
      ),
      variantFields({ ...(model.baseId && model), name: `${stem} v${number}` }),
    );
  return h("button", { type: "button", onclick: ask }, t("Make a variant"));
}

export function variantsCard(model, models) {
  const variants = models.filter(({ baseId }) => baseId === model.id);
  const brief = (text) => (text ? h("span.clamp", text) : "–");
  const columns = [
    [t("Name"), ({ id, name }) => modelLink(id, name)],
    [t("System prompt"), ({ system }) => brief(system), "wide"],
    [t("Template"), ({ template }) => brief(template), "aside"],
    [t("Params"), ({ params }) => brief(paramsText(params)), "aside"],
  ];
  return variants.length > 0 && card(t("Variants"), table(t("Variants"), columns, variants));
}
