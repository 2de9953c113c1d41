// A run's progress or score, and its settings.

import { notice, progress, waiting } from "../../components/feedback.js";
import { whiskers } from "../../components/charts/intervals.js";
import { isActive, OUTCOMES, SELF_JUDGED, STALE, UNSURE } from "../../components/labels.js";
import { card, facts, modelLink } from "../../components/layout.js";
import { verbatim } from "../../components/runs/messages.js";
import { rescoreButton } from "../../components/runs/rescore.js";
import { dotted, h } from "../../lib/dom.js";
import { cost, count, duration, latency, moment, percent, score, span } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";

const LONG_QUEUE_MS = 15_000;

export const outcomesOf = (run) => Object.keys(OUTCOMES).filter((outcome) => run[outcome] > 0);

function underWay(run) {
  if (run.status === "queued") {
    const isLong = !run.started_at && Date.now() - new Date(run.add_time) > LONG_QUEUE_MS;
    return [
      waiting(t("Waiting for a worker…")),
      isLong && h("p.muted", t("If this lasts, check that arena serve or arena worker is running.")),
    ];
  }
  const isChecking = run.completed === run.total;
  const isJudging = isChecking && run.subjective && run.judgeId;
  const [done, total] = isJudging
    ? [run.judged, run.answered]
    : [run.completed - (isChecking ? run.unchecked : 0), run.total];
  const left = isChecking
    ? run.judgeId
      ? t("The judge is reading")
      : t("Checking the replies")
    : run.seconds_left == null
      ? t("Estimating the time left…")
      : t("About {time} left", { time: duration(Math.ceil(run.seconds_left)) });
  return [
    h("p.eyebrow", t("Progress")),
    h("p.headline", percent(Math.floor((100 * done) / (total || 1)) / 100)),
    progress(done, total, t("Progress")),
    h("p.muted", dotted(t("{n} of {total}", { n: done, total }), left)),
  ];
}

function result(run) {
  if (run.credit == null || run.status !== "done") {
    const why =
      run.status === "done"
        ? t("No judge scored these answers. People can, below.")
        : t("{n} of {total} questions have a reply.", { n: run.completed - run.failed, total: run.total });
    return [h("p.eyebrow", t("Score")), h("p.headline.muted", t("No score")), h("p.muted", why)];
  }
  return [
    h("p.eyebrow", run.subjective ? t("The judge's score") : t("Score")),
    h("p.headline", score(run.credit), h("small", " / 100")),
    whiskers(run.credit, run.interval),
    h(
      "p.muted",
      run.interval ? t("95% interval: {range}", { range: span(run.interval, score) }) : t("no interval"),
    ),
  ];
}

function outcomes(run) {
  const present = outcomesOf(run);
  const share = (outcome) => h("span", { class: `is-${outcome}`, vars: { share: run[outcome] / run.total } });
  const entry = (outcome) =>
    h(
      "li",
      { class: `is-${outcome}`, title: OUTCOMES[outcome][2] },
      OUTCOMES[outcome][0],
      " ",
      h("strong", count(run[outcome])),
      outcome === "wrong" &&
        run.unsure > 0 &&
        h("span.muted", { title: UNSURE[2] }, " ", t("({n} unsure)", { n: run.unsure })),
    );
  return [
    h("p.eyebrow", t("Outcomes")),
    h("div.outcome-bar", present.map(share)),
    h("ul.legend", present.map(entry)),
  ];
}

export function summaryCard(run) {
  const seconds =
    run.started_at && run.finished_at && (new Date(run.finished_at) - new Date(run.started_at)) / 1000;
  const hasTokens = run.input_tokens + run.output_tokens > 0;
  const usage = facts(
    [
      t("Questions"),
      run.total > run.questions ? `${count(run.questions)} × ${run.settings.repeats}` : count(run.questions),
    ],
    [t("Right at least once"), run.pass_any != null && score(run.pass_any)],
    [t("Right every time"), run.pass_all != null && score(run.pass_all)],
    [t("Reused replies"), run.reused > 0 && count(run.reused)],
    [
      t("Latency, median / p95"),
      run.latency_p50 != null && [run.latency_p50, run.latency_p95].map(latency).join(" / "),
    ],
    [t("Tokens in / out"), hasTokens && `${count(run.input_tokens)} / ${count(run.output_tokens)}`],
    [t("Cost"), run.cost != null && `${run.cost_whole === false ? "≥ " : ""}${cost(run.cost)}`],
    [t("Took"), seconds > 0 && duration(seconds)],
    [t("Judge"), run.judge_name && modelLink(run.judgeId, run.judge_name)],
  );
  return card(
    null,
    h(
      "div.stack",
      h(
        "div.run-summary",
        h("div.stack.close", isActive(run) ? underWay(run) : result(run)),
        h("div.stack.close", outcomes(run), usage),
      ),
      run.error && notice("bad", run.error),
      run.status === "incomplete" &&
        notice("info", t("A score would be unfair to the model, so this run leaves the leaderboard alone.")),
      warningsOf(run).map((warning) => notice("warn", warning)),
      run.stale &&
        run.counts_for_cell &&
        notice("warn", h("p", STALE), rescoreButton([{ llmId: run.llmId, datasetId: run.datasetId }])),
      run.self_judged && notice("warn", SELF_JUDGED),
      !run.counts_for_cell &&
        notice(
          "info",
          t("This run is a trial or has a prompt of its own, so it leaves the leaderboard alone."),
        ),
    ),
  );
}

export function settingsCard({ settings, template, served_models: served, started_at, finished_at }) {
  return card(
    t("Settings"),
    h(
      "div.stack",
      facts(
        [t("Model ID"), settings.model_name],
        [t("Answered by"), served.join(", ")],
        [t("Temperature"), settings.temperature ?? t("Not set by Arena")],
        [t("Number of examples"), settings.shots],
        [t("Trial's seed"), settings.limit && String(settings.seed)],
        [t("Started"), started_at && moment(started_at)],
        [t("Finished"), finished_at && moment(finished_at)],
      ),
      template && verbatim(t("Prompt template"), template),
    ),
  );
}
