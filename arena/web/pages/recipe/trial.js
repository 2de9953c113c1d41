// Trying a recipe that is not saved yet on a few rows.

import { byName, select, whileBusy } from "../../components/controls.js";
import { empty, failure, notice, waiting } from "../../components/feedback.js";
import { icon } from "../../components/icons.js";
import { isActive } from "../../components/labels.js";
import { card, cardHead, footnote, runLink } from "../../components/layout.js";
import { replyEntry } from "../../components/runs/reply.js";
import { ApiError, get, list, post } from "../../lib/api.js";
import { dotted, fill, h } from "../../lib/dom.js";
import { cost, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";
import { href } from "../../lib/router.js";

const ROWS = 5;
const WAIT_MS = 500;

// Leaving the page would lose the form.
const inNewTab = (link) => Object.assign(link, { target: "_blank" });

function report(run, items) {
  const result = run.subjective
    ? run.credit != null && `${t("The judge's score")} ${score(run.credit)}`
    : t("{n} of {total} passed", { n: run.correct, total: run.total });
  return [
    h(
      "p",
      dotted(
        result && h("strong", result),
        run.cost != null && `${t("Cost")} ${cost(run.cost)}`,
        inNewTab(runLink(run.id)),
      ),
    ),
    run.error && notice("bad", run.error),
    warningsOf(run).map((warning) => notice("warn", warning)),
    h(
      "div",
      items.map((item) => replyEntry(item)),
    ),
  ];
}

/** `recipe()` gives the form as it stands. */
export function trialCard({ datasetId, models, recipe, signal }) {
  if (!models.length)
    return card(
      t("Trial"),
      empty(t("A trial needs a model."), null, h("a.button", { href: href("models/new") }, t("Add a model"))),
    );
  const model = select(byName(models), {
    "aria-label": t("Model"),
    value: models.find((each) => each.is_default)?.id,
  });
  const result = h(
    "div.stack",
    { "aria-live": "polite" },
    footnote(
      t(
        "A trial saves nothing and leaves the leaderboard alone. Where only the checks change, it reuses its replies.",
      ),
    ),
  );

  async function tryOut() {
    fill(result, waiting(t("Asking the model…")));
    const request = { llmId: model.value, datasetId, limit: ROWS, reuse: true, recipe: recipe() };
    const { runIds, skipped } = await post("/testing/testing", request);
    if (!runIds.length) throw new ApiError(skipped[0].reason);
    let run;
    while (!signal.aborted && isActive((run = await get(`/testing/run/${runIds[0]}`))))
      await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
    if (!signal.aborted) fill(result, report(run, await list(`/testing/run/${run.id}/items`)));
  }

  const onclick = () => whileBusy(button, tryOut).catch((error) => fill(result, failure(error)));
  const button = h("button", { onclick }, icon("play"), t("Try on five rows"));
  return h("section.card.trial", cardHead(t("Trial"), model, button), result);
}
