// The pieces that pages are laid out with.

import { h } from "../lib/dom.js";
import { ago, moment } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { picture } from "../lib/pictures.js";
import { href } from "../lib/router.js";
import { empty } from "./feedback.js";

export const pageHead = (title, about, ...actions) =>
  h("header.page-head", h("div", h("h1", title), about && h("p.about", about)), h("div.row", actions));

export const crumb = (path, label) => h("a.crumb", { href: href(path) }, label);

export const cardHead = (title, ...tools) => h("header.card-head", h("h2", title), h("div.row", tools));

export const card = (title, ...content) => h("section.card", title && cardHead(title), content);

export const footnote = (...content) => h("p.footnote", content);

/** The keyboard can scroll it only if it takes the focus. */
export const scroller = (label, ...content) =>
  h("div.scroller", { tabindex: 0, role: "group", "aria-label": label }, content);

/** Each column is `[heading, row => content, class]`. With `flows`, a phone wraps each row like text. */
export function table(label, columns, rows, { flows = false } = {}) {
  const head = columns.map(([heading, , kind]) => h("th", { scope: "col", class: kind }, heading));
  const line = (row) =>
    h(
      "tr",
      columns.map(([, cell, kind]) => h("td", { class: kind }, cell(row))),
    );
  return scroller(
    label,
    h("table.list", { class: flows && "flows" }, h("thead", h("tr", head)), h("tbody", rows.map(line))),
  );
}

/** Pairs of `[name, value]`; those with no value are left out. */
export function facts(...pairs) {
  const known = pairs.filter(([, value]) => value || value === 0);
  return h(
    "dl.facts",
    known.map(([name, value]) => h("div", h("dt", name), h("dd", value))),
  );
}

export const when = (time) => h("time", { datetime: time, title: moment(time) }, ago(time));

export const modelLink = (id, name) => (id ? h("a.name", { href: href(`model/${id}`) }, name) : name);
export const datasetLink = (id, name) => h("a.name", { href: href(`dataset/${id}`) }, name);
export const runLink = (id) => h("a", { href: href(`run/${id}`) }, t("Run {id}", { id: String(id) }));

/** An uploaded picture, or else the name's initial on a colour that follows from the name. */
export function avatar(name, url) {
  if (url && !url.endsWith("/default.png")) return picture("img.avatar", url);
  const letters = [...name];
  const hue = letters.reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 360, 0);
  return h("span.avatar", { vars: { hue }, "aria-hidden": true, "data-initial": letters[0].toUpperCase() });
}

/** Leads back to this page afterwards, or on to `next`. */
export const signInLink = (kind = "primary", next = location.hash.slice(2)) =>
  h("a.button", { class: kind, href: href("sign-in", { next }) }, t("Sign in"));

export const signInFirst = (title, why) => [pageHead(title), card(null, empty(why, null, signInLink()))];
