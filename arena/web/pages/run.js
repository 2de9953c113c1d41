import { checkKinds } from "../components/runs/checks.js";
import { action } from "../components/controls.js";
import { formDialog } from "../components/dialog.js";
import { toast } from "../components/feedback.js";
import { isActive, statusBadge } from "../components/labels.js";
import { crumb, datasetLink, modelLink, pageHead, when } from "../components/layout.js";
import { get, post } from "../lib/api.js";
import { dotted, fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { poll } from "../lib/poll.js";
import { href, reload } from "../lib/router.js";
import { session } from "../lib/session.js";
import { checkFigures } from "./run/check-figures.js";
import { confusionCard } from "./run/confusion.js";
import { checksCard, fieldsCard, subjectsCard } from "./run/figures.js";
import { itemBrowser } from "./run/items.js";
import { repeatsCard } from "./run/repeats.js";
import { reviewsCard } from "./run/reviews.js";
import { scoringCard } from "./run/scoring.js";
import { settingsCard, summaryCard } from "./run/summary.js";

const LIVE_MS = 1000;

function confirmJudging(run) {
  const onSubmit = () => post(`/testing/run/${run.id}/regrade`).then(reload);
  formDialog(
    t("Judge these answers again?"),
    { submit: t("Regrade"), onSubmit },
    h("p", t("Today's judge is called once for each answer, and its verdicts replace the earlier ones.")),
  );
}

function actions(run, model) {
  const command = (label, verb, title, done) =>
    action(
      label,
      async () => {
        const changed = await post(`/testing/run/${run.id}/${verb}`);
        if (done && !isActive(changed)) toast(done);
        await reload();
      },
      { title },
    );
  if (isActive(run))
    return (
      session.manages(run.author, model.author) &&
      command(t("Cancel run"), "cancel", t("The replies so far are kept."))
    );
  const isMine = session.manages(run.author);
  const mayRegrade = isMine && run.completed > run.failed;
  const callsJudge = run.subjective || Boolean(run.judgeId);
  const hasGaps =
    run.status !== "done" || run.failed + run.unchecked > 0 || (run.judgeId && run.judged < run.answered);
  return [
    isMine &&
      hasGaps &&
      command(
        t("Retry"),
        "retry",
        t("Asks again only what has no reply."),
        t("Every question already has its reply."),
      ),
    mayRegrade && callsJudge && h("button", { onclick: () => confirmJudging(run) }, t("Regrade")),
    mayRegrade &&
      !callsJudge &&
      command(
        t("Regrade"),
        "regrade",
        t("Grades the stored replies again, and asks the model nothing."),
        t("The replies are graded again."),
      ),
    run.status === "done" &&
      run.credit != null &&
      h(
        "a.button",
        { href: href("compare", { dataset: run.datasetId, a: run.llmId, run: run.id }) },
        t("Compare"),
      ),
  ];
}

export default async function runPage({ id, query, signal }) {
  const run = await get(`/testing/run/${id}`);
  const [model, dataset, kinds] = await Promise.all([
    get(`/testing/retrieve/${run.llmId}`),
    get(`/dataset/retrieve/${run.datasetId}`),
    checkKinds(),
  ]);
  const mayRead = !dataset.hidden || session.manages(dataset.author);
  const items = itemBrowser(run, query, mayRead);
  const [status, summary] = [h("span"), h("div")];

  function draw(latest) {
    fill(status, statusBadge(latest.status));
    fill(summary, summaryCard(latest));
  }

  draw(run);
  if (isActive(run)) {
    poll(signal, LIVE_MS, async () => {
      const latest = await get(`/testing/run/${id}`);
      if (signal.aborted) return null;
      if (!isActive(latest)) return void reload();
      draw(latest);
      items.update(latest);
      return LIVE_MS;
    });
  }
  const about = dotted(
    status,
    t("Run {id}", { id }),
    modelLink(run.llmId, run.llm_name),
    datasetLink(run.datasetId, run.dataset_name),
    when(run.add_time),
  );
  return [
    crumb("runs", t("Runs")),
    pageHead(
      t("{model} on {dataset}", { model: run.llm_name, dataset: run.dataset_name }),
      about,
      session.manages(dataset.author) &&
        h(
          "a.button",
          { href: href(`dataset/${dataset.id}/recipe`, { judge: run.unsure ? 1 : null }) },
          t("Prompt and checks"),
        ),
      actions(run, model),
    ),
    summary,
    run.status === "done" && [
      reviewsCard(run, mayRead),
      checksCard(run, kinds, items.show),
      checkFigures(run),
      confusionCard(run, items.show),
      fieldsCard(run, items.show),
      repeatsCard(run, items.show),
      subjectsCard(run, items.show),
    ],
    items.element,
    run.subjective &&
      mayRead &&
      run.status === "done" &&
      run.counts_for_cell &&
      !run.stale &&
      scoringCard(run),
    settingsCard(run),
  ];
}
