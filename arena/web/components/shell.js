// The masthead and the footer.

import { fill, h } from "../lib/dom.js";
import { isChinese, switchLanguage, t } from "../lib/i18n.js";
import { here, href } from "../lib/router.js";
import { session } from "../lib/session.js";
import { icon } from "./icons.js";
import { avatar, signInLink } from "./layout.js";

const SECTION_OF = {
  run: "runs",
  review: "runs",
  race: "runs",
  compare: "runs",
  decision: "",
  model: "models",
  dataset: "datasets",
};

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  // Going back to the system's theme means following the system again.
  root.dataset.theme = next === system ? "" : next;
  localStorage.setItem("arena.theme", root.dataset.theme);
}

function navigation() {
  const [first] = here().path.split("/");
  const current = SECTION_OF[first] ?? first;
  const sections = [
    ["", t("Leaderboard")],
    ["battle", t("Battle")],
    ["runs", t("Runs")],
    ["models", t("Models")],
    ["datasets", t("Datasets")],
    ["tutor", t("Tutor")],
    ...(session.isAdmin ? [["admin", t("Admin")]] : []),
  ];
  const link = ([path, label]) =>
    h("a", { href: href(path), "aria-current": path === current ? "page" : null }, label);
  return h("nav", { "aria-label": t("Sections") }, sections.map(link));
}

function account() {
  const { user, unread } = session;
  if (!user) return here().path !== "sign-in" && signInLink("small");
  const inbox = unread ? t("Inbox, {n} unread", { n: unread }) : t("Inbox");
  return [
    h(
      "a.button.quiet.inbox-link",
      { href: href("inbox"), "aria-label": inbox, title: inbox },
      icon("bell"),
      unread > 0 && h("span.unread", unread > 99 ? "99+" : unread),
    ),
    h(
      "a.button.quiet",
      { href: href("profile"), "aria-label": t("Profile"), title: user.username },
      avatar(user.username, user.avatar),
    ),
  ];
}

export function drawShell() {
  const masthead = document.getElementById("masthead");
  const theme = t("Switch between light and dark");
  fill(
    masthead,
    h("button.skip", { onclick: () => document.getElementById("page").focus() }, t("Skip to the content")),
    h("a.brand", { href: href("") }, h("img", { src: "/web/icon.svg", alt: "" }), "Arena"),
    navigation(),
    h(
      "div.row.tools",
      h(
        "button.quiet",
        { lang: isChinese ? "en" : "zh-CN", onclick: switchLanguage },
        isChinese ? "English" : "中文",
      ),
      h("button.quiet", { "aria-label": theme, title: theme, onclick: switchTheme }, icon("theme")),
      account(),
    ),
  );
  const current = masthead.querySelector("[aria-current]");
  current?.parentElement.scrollTo(current.offsetLeft - innerWidth / 2, 0);
  fill(document.getElementById("footer"), h("a", { href: "/docs" }, t("API reference")));
}
