// What asking each question several times showed.

import { pager } from "../../components/controls.js";
import { empty, region } from "../../components/feedback.js";
import { outcomeBadge } from "../../components/labels.js";
import { card, facts, footnote, table } from "../../components/layout.js";
import { get } from "../../lib/api.js";
import { dotted, h } from "../../lib/dom.js";
import { range, score, subjectName } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { opener } from "./figures.js";

const PAGE_SIZE = 10;
const ANSWERS_SHOWN = 4;

function waveringList(run, show) {
  const question = ({ position, subject, question: text }) => [
    h("span.clamp", text),
    h("small", dotted(opener(show, { position }, `#${position + 1}`), subject && subjectName(subject))),
  ];
  const given = ({ outcome, answer, count }) =>
    h("div.clamp", `${count} × `, outcomeBadge(outcome), " ", answer);
  const columns = [
    [t("Question"), question, "wide"],
    [t("Score"), (row) => score(row.credit), "number"],
    run.subjective
      ? [t("Lowest and highest"), (row) => range([row.lowest, row.highest]), "tight"]
      : [t("Model's answer"), (row) => row.answers.slice(0, ANSWERS_SHOWN).map(given), "half"],
  ];
  let page = 1;
  const turn = (to) => {
    page = to;
    rows.refresh();
  };
  const rows = region(async () => {
    const reply = await get(`/testing/run/${run.id}/wavering`, { page, page_size: PAGE_SIZE });
    return [table(t("Where the model wavers"), columns, reply.data), pager(reply, turn)];
  });
  return rows;
}

/** `show` opens replies, for those who may read them. */
export function repeatsCard(run, show) {
  if (run.wavering == null || run.credit == null) return null;
  const chances = (run.pass_at_k ?? []).map(({ k, credit }) => [`pass@${k}`, score(credit)]);
  return card(
    t("Where the model wavers"),
    h(
      "div.stack",
      facts([t("Questions whose replies disagree"), run.wavering], ...chances),
      run.wavering ? show && waveringList(run, show) : empty(t("The repeats agree on every question")),
    ),
    chances.length > 0 && footnote(t("pass@k is the chance that at least one of k replies passes.")),
  );
}
