// What a live battle and one on stored replies both show.

import { action } from "../../components/controls.js";
import { badge, notice } from "../../components/feedback.js";
import { modelLink } from "../../components/layout.js";
import { markdown } from "../../components/markdown.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

const SIDES = [
  ["a", t("Model A")],
  ["b", t("Model B")],
];
const VOTES = [
  ["a", t("A is better")],
  ["tie", t("Tie")],
  ["bad", t("Both are bad")],
  ["b", t("B is better")],
];

function sideHead(outcome, side) {
  const [key, label] = SIDES[side];
  return h(
    "header.pane-head",
    h("span.side-mark", { "aria-hidden": true }, key.toUpperCase()),
    outcome ? h("strong", modelLink(outcome.llmIds[side], outcome.models[side])) : label,
    outcome?.choice === key && badge(t("Your pick"), "good"),
  );
}

export const pane = (content, side, outcome) =>
  h(
    "article.pane",
    { class: `side-${SIDES[side][0]}`, "aria-label": SIDES[side][1] },
    sideHead(outcome, side),
    content,
  );

export const round = (prompt, contents, outcome) =>
  h(
    "section.round",
    h("p.bubble", prompt),
    h(
      "div.panes",
      contents.map((content, side) => pane(content, side, outcome)),
    ),
  );

export const finishedReply = (text) => (text.trim() ? markdown(text) : h("em.muted", t("Empty")));

export function ballot(onVote, disabled = false) {
  const vote = (choice) => async () => {
    buttons.disabled = true;
    await onVote(choice).finally(() => (buttons.disabled = false));
  };
  const buttons = h(
    "fieldset.ballot",
    { disabled, "aria-label": t("Your vote") },
    VOTES.map(([choice, label]) => action(label, vote(choice), { class: `side-${choice}` })),
  );
  return buttons;
}

export function revealed({ models: [a, b], rated }, onNext, ratings) {
  return h(
    "div.stack",
    notice(
      rated ? "good" : "warn",
      h("p", h("strong", t("A was {a}, and B was {b}.", { a, b }))),
      h(
        "p",
        rated
          ? t("Your vote is recorded.")
          : t("A model gave away its name, so this vote is kept but not rated."),
      ),
    ),
    h(
      "div.row.centred",
      action(t("Next battle"), onNext, { class: "primary" }),
      h("a.button", { href: ratings }, t("See the ratings")),
    ),
  );
}
