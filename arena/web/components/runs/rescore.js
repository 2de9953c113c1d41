// Scoring stale cells again from the replies that are stored.

import { ApiError, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { plural, t } from "../../lib/i18n.js";
import { session } from "../../lib/session.js";
import { action } from "../controls.js";
import { formDialog } from "../dialog.js";
import { notice, toast } from "../feedback.js";
import { planSize, showRuns } from "./test-dialog.js";

async function testEach(cells, options) {
  const replies = [];
  for (const cell of cells)
    replies.push(await post("/testing/testing", { ...cell, reuse: true, ...options }));
  return replies;
}

async function offer(cells, onStarted) {
  const replies = await testEach(cells, { dry_run: true });
  const [plan, skipped] = [replies.flatMap((each) => each.plan), replies.flatMap((each) => each.skipped)];
  if (!plan.length) throw new ApiError(skipped[0].reason);
  const onSubmit = async () => {
    const runIds = (await testEach(cells)).flatMap((each) => each.runIds);
    toast(plural(runIds.length, "Started {n} run.", "Started {n} runs."));
    await onStarted(runIds);
  };
  formDialog(
    t("Score again from stored replies"),
    { submit: t("Score again"), onSubmit },
    h(
      "p",
      plan.some(({ calls }) => calls)
        ? t("Some prompts have no stored reply, since they or the model have changed. Those are asked anew.")
        : t("Every prompt has a stored reply, so the model is asked nothing."),
    ),
    notice("info", planSize(plan)),
    skipped.map(({ reason }) => notice("warn", reason)),
  );
}

/** Each of `cells` is `{ llmId, datasetId }`. It says what would be asked before anything is. */
export const rescoreButton = (cells, onStarted = showRuns) =>
  session.user &&
  action(t("Score again from stored replies"), () => offer(cells, onStarted), { class: "small" });
