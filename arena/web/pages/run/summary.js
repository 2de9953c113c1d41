// A run's progress or score, its subjects and its settings.

import { abridged } from "../../components/controls.js";
import { notice, progress, waiting } from "../../components/feedback.js";
import { figure, intervalPlot, whiskers } from "../../components/intervals.js";
import { isActive, OUTCOMES, SELF_JUDGED, STALE } from "../../components/labels.js";
import { card, facts, footnote, modelLink } from "../../components/layout.js";
import { dotted, h } from "../../lib/dom.js";
import { cost, count, duration, moment, percent, range, score, span, subjectName } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";

const FIRST_SUBJECTS = 8;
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
  const isJudging = run.judgeId && run.completed === run.total;
  const [done, total] = isJudging ? [run.judged, run.answered] : [run.completed, run.total];
  const left = isJudging
    ? t("The judge is reading")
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
    [t("Questions"), count(run.total)],
    [t("Tokens in / out"), hasTokens && `${count(run.input_tokens)} / ${count(run.output_tokens)}`],
    [t("Cost"), run.cost != null && cost(run.cost)],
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
      run.warning && notice("warn", run.warning),
      run.stale && notice("warn", STALE),
      run.self_judged && notice("warn", SELF_JUDGED),
      !run.counts_for_cell &&
        notice(
          "info",
          t("This run is a trial or has a prompt of its own, so it leaves the leaderboard alone."),
        ),
    ),
  );
}

/** `onChoose` shows a subject's questions, for those who may read them. */
export function subjectsCard(run, onChoose) {
  const subjects = run.subjects.filter(({ credit }) => credit != null).sort((a, b) => b.credit - a.credit);
  if (run.status !== "done" || subjects.length < 2) return null;
  const name = ({ subject }) =>
    onChoose && subject
      ? h("button.link", { onclick: () => onChoose(subject) }, subjectName(subject))
      : subjectName(subject);
  const columns = [
    [t("Subject"), name, "label"],
    [t("Questions"), (row) => count(row.total), "aside"],
    [t("Score"), (row) => figure(score(row.credit), range(row.interval)), "value"],
  ];
  const estimate = ({ credit, interval }) => ({ value: credit, interval });
  return card(
    t("Subjects"),
    abridged(subjects, FIRST_SUBJECTS, (rows) => intervalPlot(rows, { columns, estimate })),
    footnote(t("Best first. A subject with few questions can land at either end by chance.")),
  );
}

export function settingsCard({ settings, template, started_at, finished_at }) {
  return card(
    t("Settings"),
    h(
      "div.stack",
      facts(
        [t("Model ID"), settings.model_name],
        [t("Temperature"), settings.temperature ?? t("Not set by Arena")],
        [t("Number of examples"), settings.shots],
        [t("Trial's seed"), settings.limit && String(settings.seed)],
        [t("Started"), started_at && moment(started_at)],
        [t("Finished"), finished_at && moment(finished_at)],
      ),
      h("div", h("p.eyebrow", t("Prompt template")), h("pre", template)),
    ),
  );
}
