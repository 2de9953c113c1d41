// The server's warnings, in the page's language. They come in English, each with a code and its values.

import { formatted } from "./format.js";
import { isChinese } from "./i18n.js";

const sentences = isChinese ? await (await fetch("/web/zh-notices.json")).json() : {};

function written(value, form = "") {
  if (typeof value === "number") return formatted(value, form);
  return value?.message ? noticeText(value) : value;
}

export const noticeText = ({ code, message, values }) =>
  sentences[code]?.replace(/\{(\w+)(?:!r)?(?::([^}]*))?\}/g, (_, name, form) => written(values[name], form)) ??
  message;

/** The sentences of a reply's `warning` or `warnings`. */
export const warningsOf = ({ notices, warning, warnings }) =>
  notices?.map(noticeText) ?? warnings ?? (warning ? [warning] : []);
