// What a model is sent and what it sends back, letter for letter.

import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

const ROLES = { system: t("System prompt"), user: t("Prompt"), assistant: t("Example answer") };

export const part = (title, content) => h("div", h("p.eyebrow", title), content);
export const verbatim = (title, text) => part(title, h("pre", text || h("em.muted", t("Empty"))));
export const messageList = (messages) => messages.map(({ role, content }) => verbatim(ROLES[role], content));
