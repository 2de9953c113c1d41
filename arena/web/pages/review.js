// One random reply at a time. Nothing here names the model, and a verdict shows only once its reply is scored.

import { formDialog } from "../components/dialog.js";
import { empty, failure, notice, progress } from "../components/feedback.js";
import { field, fold, numberInput } from "../components/forms.js";
import { figure } from "../components/charts/intervals.js";
import { card, crumb, footnote, pageHead, signInFirst } from "../components/layout.js";
import { markdown } from "../components/markdown.js";
import { messageList, part, verbatim } from "../components/runs/messages.js";
import { get, post } from "../lib/api.js";
import { dotted, fill, h } from "../lib/dom.js";
import { range, score } from "../lib/format.js";
import { plural, t } from "../lib/i18n.js";
import { href } from "../lib/router.js";
import { session } from "../lib/session.js";

const PASS_OR_FAIL = { y: 100, n: 0 };

const scoreInput = (value) => numberInput("score", { min: 0, max: 100, step: "any", required: true, value });

function exchange(drawn) {
  const reply = (text) =>
    drawn.subjective && text ? part(t("Reply"), markdown(text)) : verbatim(t("Reply"), text);
  const earlier = drawn.messages.slice(0, -1);
  const criteria = drawn.criteria.map((text) => h("pre", text));
  const calls = drawn.tool_calls.map((call) => `${call.name}(${JSON.stringify(call.arguments)})`);
  const expected = drawn.expected.join(drawn.choices.length ? ", " : " / ") || drawn.example;
  return [
    earlier.length > 0 &&
      fold(plural(earlier.length, "{n} earlier message", "{n} earlier messages"), messageList(earlier)),
    verbatim(t("Prompt"), drawn.prompt),
    reply(drawn.reply),
    drawn.later_replies.map((text, turn) => [verbatim(t("Prompt"), drawn.follow_ups[turn]), reply(text)]),
    calls.length > 0 && verbatim(t("Tool calls"), calls.join("\n")),
    expected && verbatim(drawn.subjective ? t("Reference answer") : t("Expected"), expected),
    criteria.length > 0 && (drawn.subjective ? fold : part)(t("What to look for"), criteria),
  ];
}

function scoreBar(drawn, give) {
  if (!drawn.subjective) {
    const choice = (key, label) =>
      h("button", { "aria-keyshortcuts": key, onclick: () => give(PASS_OR_FAIL[key]) }, label, h("kbd", key));
    return h("div.row.review-bar", choice("y", t("It passes")), choice("n", t("It fails")));
  }
  const box = scoreInput();
  box.toggleAttribute("autofocus", true);
  const onsubmit = (event) => {
    event.preventDefault();
    give(Number(box.value));
  };
  return h(
    "form.row.review-bar",
    { onsubmit },
    field(t("Score, from 0 to 100"), box),
    h("button.primary", t("Save"), h("kbd", { "aria-hidden": true }, "↵")),
  );
}

const standing = ({ reviewed, needed, reviewable, corrected }) => [
  progress(reviewed, reviewed < needed ? needed : reviewable, t("Progress")),
  h(
    "p.muted",
    dotted(
      t("{n} of {total} reviewed", { n: reviewed, total: reviewable }),
      corrected
        ? h("span", t("Corrected score"), " ", figure(score(corrected.credit), range(corrected.interval)))
        : t("{n} give a corrected score", { n: needed }),
    ),
  ),
];

export default async function reviewPage({ id, signal }) {
  if (!session.user) return signInFirst(t("Review"), t("Sign in to give your score."));
  const path = `/testing/run/${id}/review`;
  const [status, last, sheet] = [h("div.stack.close"), h("div.slot", { role: "status" }), h("div")];
  let drawn = await get(path);
  const { subjective } = drawn;
  const said = (value) => (subjective ? score(value) : value >= 50 ? t("It passes") : t("It fails"));

  async function save({ position, repeat }, value) {
    const taken = await post(path, { position, repeat, score: value });
    const again = (changed) => save({ position, repeat }, changed);
    const change = () =>
      subjective
        ? formDialog(
            t("Change your last score"),
            { submit: t("Save"), onSubmit: (values) => again(values.score) },
            field(t("Score, from 0 to 100"), scoreInput(value)),
          )
        : again(100 - value).catch((error) => fill(last, failure(error)));
    const verdicts = dotted(
      t("Your last: {verdict}", { verdict: said(value) }),
      taken.judge_score != null && t("The judge's: {verdict}", { verdict: said(taken.judge_score) }),
    );
    const button = h("button.small", { onclick: change }, t("Change your last score"));
    fill(last, notice("info", h("p", h("strong", verdicts), " ", taken.judge_reason), button));
    fill(status, standing(taken));
  }

  async function give(value) {
    // A second press must not score a reply that has not been seen.
    if (sheet.hasAttribute("aria-busy") || drawn.position == null) return;
    sheet.setAttribute("aria-busy", "true");
    try {
      await save(drawn, value);
      drawn = await get(path);
      show();
      sheet.querySelector("input")?.focus({ preventScroll: true });
      scrollTo(0, 0);
    } catch (error) {
      fill(last, failure(error));
    } finally {
      sheet.removeAttribute("aria-busy");
    }
  }

  function show() {
    const back = h("a.button.primary", { href: href(`run/${id}`) }, t("See the result"));
    fill(
      sheet,
      drawn.position == null
        ? card(null, empty(t("You have scored every reply."), null, back))
        : card(null, h("div.stack", exchange(drawn)), scoreBar(drawn, give)),
    );
  }

  function onKey({ key, repeat, ctrlKey, metaKey, altKey }) {
    const value = PASS_OR_FAIL[key.toLowerCase()];
    if (value != null && !(repeat || ctrlKey || metaKey || altKey)) give(value);
  }

  if (!subjective) addEventListener("keydown", onKey, { signal });
  fill(status, standing(drawn));
  show();
  return [
    crumb(`run/${id}`, t("Run {id}", { id })),
    pageHead(t("Review"), t("Score each reply yourself. The judge's verdict shows afterwards.")),
    h("div.stack.review", status, last, sheet),
    footnote(t("Replies come in a random order and cannot be skipped, or the correction would be biased.")),
  ];
}
