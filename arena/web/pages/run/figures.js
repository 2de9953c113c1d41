// A run's score, taken apart: by check, by field and by subject.

import { checkSentence } from "../../components/runs/checks.js";
import { abridged } from "../../components/controls.js";
import { figure, intervalPlot } from "../../components/charts/intervals.js";
import { card, footnote } from "../../components/layout.js";
import { h } from "../../lib/dom.js";
import { count, range, score, subjectName } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";

const FIRST_ROWS = 8;

/** A name that opens the replies behind its row, for those who may read them. */
export const opener = (show, filter, label) =>
  show ? h("button.link", { onclick: () => show(filter) }, label) : label;

export function sharesPlot(rows, heading, name, counted) {
  const columns = [
    [heading, name, "label"],
    [counted, (row) => count(row.total), "aside"],
    [t("Score"), (row) => figure(score(row.credit), range(row.interval)), "value"],
  ];
  const estimate = ({ credit, interval }) => ({ value: credit, interval });
  return abridged(rows, FIRST_ROWS, (shown) => intervalPlot(shown, { columns, estimate }));
}

export const worstFirst = (rows) => rows.toSorted((a, b) => a.credit - b.credit);

/** A lone check would only repeat the score. */
export function checksCard(run, kinds, show) {
  if (run.subjective || run.checks.length < 2) return null;
  const name = ({ name, type, correct, total }) => [
    opener(correct < total && show, { failed_check: name }, name),
    h("small", checkSentence(type, kinds)),
  ];
  return card(
    t("Checks"),
    sharesPlot(run.checks, t("Check"), name, t("Replies")),
    footnote(t("The share of replies that pass each check. A name opens those that do not.")),
  );
}

export function fieldsCard(run, show) {
  if (!run.fields?.length) return null;
  const name = ({ field, correct, total }) => opener(correct < total && show, { wrong_field: field }, field);
  return card(
    t("Accuracy by field"),
    sharesPlot(worstFirst(run.fields), t("Field"), name, t("Replies")),
    footnote(t("Worst first. A name opens the replies that got it wrong.")),
  );
}

export function subjectsCard(run, show) {
  const subjects = run.subjects.filter(({ credit }) => credit != null).sort((a, b) => b.credit - a.credit);
  if (subjects.length < 2) return null;
  const name = ({ subject }) => opener(subject && show, { subject }, subjectName(subject));
  return card(
    t("Subjects"),
    sharesPlot(subjects, t("Subject"), name, run.settings.repeats > 1 ? t("Replies") : t("Questions")),
    footnote(t("Best first. A subject with few questions can land at either end by chance.")),
  );
}
