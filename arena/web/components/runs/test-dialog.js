// Starting runs, with the calls that they will make counted beforehand.

import { ApiError, get, list, post } from "../../lib/api.js";
import { dotted, h } from "../../lib/dom.js";
import { duration } from "../../lib/format.js";
import { plural, t } from "../../lib/i18n.js";
import { go } from "../../lib/router.js";
import { session } from "../../lib/session.js";
import { action, byName, checkbox, select } from "../controls.js";
import { formDialog } from "../dialog.js";
import { notice, region, toast } from "../feedback.js";
import { field, fold, numberInput, textarea, valuesOf } from "../forms.js";
import { icon } from "../icons.js";

export const showRuns = ([first, ...others]) => go(others.length ? "runs" : `run/${first}`);
const reasons = (skipped) => [...new Set(skipped.map(({ reason }) => reason))];

/** `preset` may hold `llmId`, `datasetId`, `onlyEmpty`, and `onStarted`, which gets the runs' ids. */
export const testButton = (label, preset = {}, kind = "primary") =>
  session.user && action([icon("play"), label], () => openTestDialog(preset), { class: kind });

async function openTestDialog({ llmId, datasetId, onlyEmpty, onStarted = showRuns }) {
  const [models, datasets] = await Promise.all([list("/testing/list"), list("/dataset/list")]);
  const offeredModels = byName(
    models.filter((model) => (model.api_url && !model.judge_only) || model.id === llmId),
  );
  const offeredDatasets = byName(
    datasets.filter((dataset) => dataset.content_size || dataset.id === datasetId),
  );
  const choices = h(
    "div.stack",
    { onchange: () => plan.refresh() },
    h(
      "div.pair",
      field(t("Model"), select([["", t("Every model")], ...offeredModels], { name: "llmId", value: llmId })),
      field(
        t("Dataset"),
        select([["", t("Every dataset")], ...offeredDatasets], { name: "datasetId", value: datasetId }),
      ),
    ),
    checkbox(t("Only cells with no score"), { name: "onlyEmpty", checked: onlyEmpty }),
    checkbox(
      t("Reuse stored replies"),
      { name: "reuse" },
      t("A question is not asked again where the model and the prompt are the same."),
    ),
    fold(
      t("Trial, repeats, examples and template"),
      h(
        "div.pair",
        field(
          t("Trial on this many questions"),
          numberInput("limit"),
          t("A trial leaves the leaderboard alone."),
        ),
        field(
          t("Times to ask each question"),
          numberInput("repeats", { max: 100, placeholder: 1 }),
          t("Shows where the model wavers. At temperature 0, the default, repeats may be wasted."),
        ),
      ),
      h(
        "div.pair",
        field(
          t("Take examples from"),
          select([["", t("No examples")], ...offeredDatasets], { name: "examplesDatasetId" }),
        ),
        field(t("Number of examples"), numberInput("shots", { max: 50, placeholder: 5 })),
      ),
      field(
        t("Prompt template"),
        textarea("template", { class: "code", placeholder: "{question}\n{choices}" }),
        !session.isAdmin &&
          t("With examples or a template of your own, the run leaves the leaderboard alone."),
      ),
    ),
  );
  const request = () => {
    const { onlyEmpty, ...values } = valuesOf(choices);
    return { ...values, style: onlyEmpty ? "fill" : "all" };
  };
  const plan = region(async () =>
    describe(await post("/testing/testing", { ...request(), dry_run: true }), models),
  );
  plan.setAttribute("aria-live", "polite");

  async function start() {
    const { runIds, skipped } = await post("/testing/testing", request());
    if (!runIds.length) throw new ApiError(reasons(skipped)[0] ?? t("There is nothing to test."));
    const unexpected = worthMention(skipped, models);
    toast(plural(runIds.length, "Started {n} run.", "Started {n} runs."));
    if (unexpected.length) toast(`${skippedCells(unexpected)} ${unexpected[0].reason}`, "warn");
    // A trial shows in no cell, so it is followed on its own page.
    const { counts_for_cell: counts } = await get(`/testing/run/${runIds[0]}`);
    await (counts ? onStarted : showRuns)(runIds);
  }
  formDialog(t("Run a test"), { submit: t("Start"), onSubmit: start }, choices, plan);
}

const skippedCells = ({ length }) => plural(length, "{n} cell is skipped.", "{n} cells are skipped.");

/** Imported votes bring models that have a name only, and nobody expects those to be tested. */
function worthMention(skipped, models) {
  const callable = new Set(models.filter((model) => model.api_url).map(({ id }) => id));
  return skipped.filter(({ llmId }) => callable.has(llmId));
}

/** What the runs of a dry run would take. */
export function planSize(plan, seconds) {
  const [calls, judged, reused] = ["calls", "judge_calls", "reused"].map((name) =>
    plan.reduce((sum, run) => sum + run[name], 0),
  );
  return dotted(
    plural(plan.length, "{n} run", "{n} runs"),
    plural(calls, "{n} call", "{n} calls"),
    judged > 0 && plural(judged, "up to {n} call to the judge", "up to {n} calls to the judge"),
    reused > 0 && plural(reused, "{n} reply reused", "{n} replies reused"),
    seconds > 0 && t("at least {time} at the rate limit", { time: duration(seconds) }),
  );
}

function describe({ plan, seconds, skipped }, models) {
  const unexpected = plan.length ? worthMention(skipped, models) : skipped;
  return h(
    "div.stack",
    notice("info", plan.length ? planSize(plan, seconds) : t("There is nothing to test.")),
    unexpected.length > 0 &&
      notice(
        "warn",
        h("p", skippedCells(unexpected)),
        h(
          "ul",
          reasons(unexpected)
            .slice(0, 3)
            .map((reason) => h("li", reason)),
        ),
      ),
  );
}
