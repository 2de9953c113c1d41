// Telling people what is going on: waits, notices, failures and empty places.

import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { icon } from "./icons.js";

const ICONS = { info: "info", good: "check", warn: "warning", bad: "warning" };
const TOAST_MS = { good: 4000, warn: 10_000, bad: 15_000 };

/** `tone` is info, good, warn or bad. */
export const notice = (tone, ...content) =>
  h(
    "div.notice",
    { class: tone, role: tone === "bad" ? "alert" : null },
    icon(ICONS[tone]),
    h("div", content),
  );

export const badge = (text, tone, title) => h("span.badge", { class: tone, title }, text);

export const waiting = (text = t("Loading…")) => h("p.waiting", { role: "status" }, h("span.spinner"), text);

export const progress = (done, total, label) =>
  h("progress", { max: total || 1, value: done, "aria-label": label });

export const failure = (error, retry) =>
  notice(
    "bad",
    h("p", error.message),
    retry && h("button.small", { type: "button", onclick: retry }, t("Try again")),
  );

export const empty = (title, explanation, ...actions) =>
  h(
    "div.empty",
    icon("interval"),
    h("p.empty-title", title),
    explanation && h("p", explanation),
    h("div.row", actions),
  );

export function toast(text, tone = "good") {
  const tray = document.getElementById("toasts");
  const dismiss = () => message.remove();
  const message = notice(tone, text);
  message.append(h("button.quiet.small", { "aria-label": t("Close"), onclick: dismiss }, icon("close")));
  // Showing it anew lifts it above a dialog that opened since.
  tray.togglePopover(false);
  tray.togglePopover(true);
  tray.append(message);
  setTimeout(dismiss, TOAST_MS[tone]);
}

/** A part of a page that loads by itself and shows its own wait and failure. `refresh()` builds it again. */
export function region(build) {
  const element = h("div.region", waiting());
  let latest = 0;
  element.refresh = async () => {
    const turn = ++latest;
    element.setAttribute("aria-busy", "true");
    const content = await build().catch((error) => failure(error, element.refresh));
    if (turn !== latest) return;
    fill(element, content);
    element.removeAttribute("aria-busy");
  };
  // Deferred, so that `build` may use the variable that this region is being assigned to.
  queueMicrotask(element.refresh);
  return element;
}

/** Cards that may turn out to be none, and that the rest of their page does not wait for. */
export function later(cards) {
  const element = h("div.stack", { "aria-busy": true });
  cards.catch(failure).then((content) => fill(element, content).removeAttribute("aria-busy"));
  return element;
}
