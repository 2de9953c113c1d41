// The server's warnings, in the page's language. They come in English, each with a code and its values.

import { formatted } from "./format.js";
import { isChinese } from "./i18n.js";

// A sentence by its code, and a value that is an English word by "name=word".
const chinese = isChinese ? await (await fetch("/web/zh-notices.json")).json() : {};

function written(name, value, form = "") {
  if (typeof value === "number") return formatted(value, form);
  return value?.message ? noticeText(value) : (chinese[`${name}=${value}`] ?? value);
}

export const noticeText = ({ code, message, values }) =>
  chinese[code]?.replace(/\{(\w+)(?::([^}]*))?\}/g, (_, name, form) => written(name, values[name], form)) ??
  message;

/** The sentences of a reply's `warning` or `warnings`. */
export const warningsOf = ({ notices, warning, warnings }) =>
  notices?.map(noticeText) ?? warnings ?? (warning ? [warning] : []);
