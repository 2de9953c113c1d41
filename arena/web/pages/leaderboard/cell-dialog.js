// One cell: where its score came from, and what can be done to it.

import { dangerButton, formDialog, openDialog } from "../../components/dialog.js";
import { badge, notice, region, toast } from "../../components/feedback.js";
import { field, numberInput } from "../../components/forms.js";
import { figure } from "../../components/charts/intervals.js";
import { OWN_TEMPLATE, SELF_JUDGED, STALE, sourceOf, STATUSES } from "../../components/labels.js";
import { datasetLink, facts, runLink, signInLink, table, when } from "../../components/layout.js";
import { rescoreButton } from "../../components/runs/rescore.js";
import { testButton } from "../../components/runs/test-dialog.js";
import { list, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { cost, range, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";
import { href } from "../../lib/router.js";
import { session } from "../../lib/session.js";

const HISTORY = [
  [t("Score"), (entry) => figure(score(entry.credit), range(entry.interval)), "tight"],
  [
    t("Source"),
    (entry) => [
      entry.runId ? runLink(entry.runId) : sourceOf(entry),
      " ",
      !entry.standing && entry.source !== "clear" && badge(t("Withdrawn")),
    ],
  ],
  [t("When"), (entry) => when(entry.add_time), "tight"],
];

export function openCellDialog({ name, dataset, cell, run, onChange }) {
  const key = { llmId: cell.LLM, datasetId: cell.dataset };
  const history = region(async () => {
    const entries = await list("/ranking/history", key);
    return (
      entries.length > 0 && [h("h3.card-head", t("History")), table(t("History"), HISTORY, entries.reverse())]
    );
  });

  openDialog(name, (close) => {
    const finish = async (message) => {
      close();
      if (message) toast(message);
      await onChange();
    };
    const save = async ({ credit }) => {
      await post("/ranking/update", { ...key, credit });
      await finish(t("The score is saved."));
    };
    const clear = async () => {
      await post("/ranking/clear", key);
      await finish(t("The cell is cleared."));
    };
    const hint = dataset.subjective
      ? t("The cell shows the mean of each person's newest score.")
      : t("It shows as entered by hand, with no interval.");
    const enter = () =>
      formDialog(
        t("Enter a score"),
        { submit: t("Save"), onSubmit: save },
        field(
          t("Score, from 0 to 100"),
          numberInput("credit", { min: 0, max: 100, step: "any", required: true }),
          hint,
        ),
      );
    return [
      facts(
        [t("Score"), cell.credit == null ? t("No score") : figure(score(cell.credit), range(cell.interval))],
        [
          t("Corrected score"),
          cell.corrected && figure(score(cell.corrected.credit), range(cell.corrected.interval)),
        ],
        [t("Source"), sourceOf(cell)],
        [t("Dataset"), datasetLink(dataset.datasetId, dataset.name)],
        [t("Cost"), cell.cost != null && cost(cell.cost)],
      ),
      run && notice(run.error ? "bad" : "info", runLink(run.id), " · ", run.error ?? STATUSES[run.status][0]),
      cell.stale && notice("warn", h("p", STALE), cell.runId && rescoreButton([key], () => finish())),
      cell.self_judged && notice("warn", SELF_JUDGED),
      cell.own_template && notice("warn", OWN_TEMPLATE),
      warningsOf(cell).map((warning) => notice("warn", warning)),
      h(
        "div.row",
        cell.runId && h("a.button", { href: href(`run/${cell.runId}`) }, t("Read the replies")),
        session.user ? testButton(t("Test"), { ...key, onStarted: () => finish() }) : signInLink("plain"),
        (session.isAdmin || (session.user && dataset.subjective)) &&
          h("button", { onclick: enter }, t("Enter a score")),
        session.isAdmin &&
          dangerButton(t("Clear"), {
            question: t("Clear this cell?"),
            consequence: t(
              "Its score goes, and a run under way is cancelled. Its history and its runs stay.",
            ),
            onConfirm: clear,
          }),
      ),
      history,
    ];
  });
}
