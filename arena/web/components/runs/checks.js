// Checks, in words. The server describes each, so a new one needs nothing here.

import { list } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { isChinese, t } from "../../lib/i18n.js";

export const NEGATION = "not-";
export const isNegated = (type) => type.startsWith(NEGATION);
export const plainType = (type) => (isNegated(type) ? type.slice(NEGATION.length) : type);

/** Every kind of check by its type, described in the page's language. */
export async function checkKinds() {
  const [kinds, words] = await Promise.all([
    list("/dataset/checks"),
    isChinese ? fetch("/web/zh-checks.json").then((reply) => reply.json()) : {},
  ]);
  const worded = (each) => ({ ...each, description: words[each.description] ?? each.description });
  return new Map(kinds.map((kind) => [kind.type, { ...worded(kind), settings: kind.settings.map(worded) }]));
}

export function checkSentence(type, kinds) {
  const condition = kinds.get(plainType(type))?.description;
  if (!condition) return null;
  return isNegated(type)
    ? t("Fails when {condition}", { condition })
    : t("Passes when {condition}", { condition });
}

export const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));

/** A recipe's checks, each with its settings. */
export function checkList(checks, kinds) {
  const setting = ([name, value]) =>
    h("code.clamp", name === "value" ? asText(value) : `${name}: ${asText(value)}`);
  const entry = ({ type, name, ...settings }) =>
    h(
      "li",
      h("span", h("strong", name ?? type), " ", h("span.muted", checkSentence(type, kinds))),
      Object.entries(settings).map(setting),
    );
  return h("ul.check-summary", checks.map(entry));
}
