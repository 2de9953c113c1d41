// What people's reviews say of a run's judge.

import { dangerButton } from "../../components/dialog.js";
import { region } from "../../components/feedback.js";
import { fold } from "../../components/forms.js";
import { figure } from "../../components/charts/intervals.js";
import { cardHead, facts, footnote, signInLink, table } from "../../components/layout.js";
import { get, remove, withQuery } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { count, range, score, signed, span } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { href, reload } from "../../lib/router.js";
import { session } from "../../lib/session.js";

const figures = ({ corrected, agreement, agreement_interval, bias, bias_interval }) => [
  [t("Corrected score"), corrected && figure(score(corrected.credit), range(corrected.interval))],
  [t("The judge agrees"), agreement != null && figure(`${score(agreement)}%`, range(agreement_interval))],
  [
    t("The judge less people"),
    bias != null && figure(signed(bias), bias_interval && span(bias_interval, signed)),
  ],
];

function disagreements(run, rows) {
  const question = (row) =>
    h("a.clamp", { href: href(`run/${run.id}`, { position: row.position }) }, row.question);
  const columns = [
    [t("Question"), question],
    [t("People"), (row) => score(row.score), "tight"],
    [t("Judge"), (row) => score(row.judge_score), "tight"],
    [t("The judge's reason"), (row) => row.judge_reason],
  ];
  return h(
    "div",
    h("p.eyebrow", t("The worst disagreements")),
    table(t("The worst disagreements"), columns, rows, { flows: true }),
    footnote(t("Where the judge is the one at fault, say in the recipe's rubric what it missed.")),
  );
}

function reviewers(run, rows) {
  const name = ({ author }) =>
    author ? region(async () => (await get(`/user/retrieve/${author}`)).username) : t("Deleted user");
  const withdrawal = ({ author }) =>
    session.manages(author) &&
    dangerButton(t("Withdraw"), {
      question: t("Withdraw these reviews?"),
      consequence: t("Their replies must be scored again before later reviews count."),
      onConfirm: () => remove(withQuery(`/testing/run/${run.id}/reviews`, { userId: author })).then(reload),
      small: true,
    });
  const columns = [
    [t("Name"), name],
    [t("Reviewed"), (row) => count(row.count), "tight"],
    ["", withdrawal, "tight"],
  ];
  return fold(t("Who reviewed"), table(t("Who reviewed"), columns, rows));
}

function report(run, found) {
  const counted = t("{n} of {total}", { n: found.reviewed, total: found.reviewable });
  const invitation = t(
    "Score {n} random replies yourself, and Arena estimates what people would give them all.",
    { n: found.needed - found.reviewed },
  );
  return h(
    "div.stack",
    !found.corrected && h("p", found.reviewable ? invitation : t("There is nothing to review.")),
    found.reviewed > 0 && facts(...figures(found), [t("Reviewed"), counted]),
    found.agreement != null &&
      run.subjective &&
      footnote(t("The judge agrees where it is within 20 points of people.")),
    found.disagreements.length > 0 && disagreements(run, found.disagreements),
    session.user && found.reviewers.length > 0 && reviewers(run, found.reviewers),
  );
}

export function reviewsCard(run, mayRead) {
  const hasDoubt = run.subjective ? run.answered > 0 : run.judged > 0 || run.unsure > 0;
  if (!hasDoubt || !(mayRead || run.reviewed)) return null;
  const path = `review/${run.id}`;
  const start = session.user ? h("a.button", { href: href(path) }, t("Review")) : signInLink("plain", path);
  return h(
    "section.card",
    cardHead(t("People's review"), mayRead && start),
    mayRead
      ? region(async () => report(run, await get(`/testing/run/${run.id}/reviews`)))
      : facts(...figures(run)),
  );
}
