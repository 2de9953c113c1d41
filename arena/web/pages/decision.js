// Which model is best, and which is the cheapest and the fastest that is nearly as good.

import { action } from "../components/controls.js";
import { badge, empty, notice, region } from "../components/feedback.js";
import { field, numberInput } from "../components/forms.js";
import { idFilter } from "../components/id-filter.js";
import { figure } from "../components/charts/intervals.js";
import { questions } from "../components/labels.js";
import { card, crumb, datasetLink, footnote, modelLink, pageHead, table } from "../components/layout.js";
import { scatter } from "../components/charts/scatter.js";
import { download, get, list } from "../lib/api.js";
import { dotted, h } from "../lib/dom.js";
import { cost, latency, range, score, signed, span } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { noticeText, warningsOf } from "../lib/notices.js";
import { href, remember } from "../lib/router.js";

const DEFAULT_MARGIN = 3;
const STANDINGS = {
  best: [t("Top score"), "good"],
  within: [t("Within the margin"), "good"],
  undecided: [t("Undecided"), "warn"],
  worse: [t("Worse")],
};

const seconds = (value) => (value == null ? "–" : latency(value));

function standings({ data, best, cheapest, fastest, datasets }) {
  const hasChoice = data.some((row) => row.standing === "within");
  const standing = (row) =>
    h(
      "span.badges",
      badge(...STANDINGS[row.standing]),
      hasChoice && row.llmId === cheapest && badge(t("Cheapest"), "info"),
      hasChoice && row.llmId === fastest && badge(t("Fastest"), "info"),
      row.more_questions && h("small", t("about {n} more questions", { n: row.more_questions })),
    );
  const gap = ({ llmId, loss, loss_interval: interval }) =>
    interval
      ? h(
          "a.name",
          { href: href("compare", { dataset: datasets[0].datasetId, a: llmId, b: best }) },
          figure(signed(-loss), span([-interval[1], -interval[0]], signed)),
        )
      : "–";
  const columns = [
    ["#", (row) => row.number, "tight"],
    [t("Model"), (row) => modelLink(row.llmId, row.name)],
    [t("Standing"), standing],
    [t("Score"), (row) => figure(score(row.credit), range(row.interval)), "tight"],
    [t("Against the best"), gap, "tight"],
    [t("Cost of 1,000 replies"), (row) => cost(row.cost_per_1000), "number"],
    [t("Median latency"), (row) => seconds(row.latency_p50), "number"],
    [t("95th percentile"), (row) => seconds(row.latency_p95), "number"],
  ];
  return table(t("Models"), columns, data);
}

function chart(title, rows, key, format, caption, missing) {
  const points = rows.filter((row) => row[key] != null).map((row) => ({ ...row, x: row[key] }));
  const marked = points.filter(({ standing }) => standing === "best" || standing === "within");
  return card(title, points.length ? scatter(points, { title, caption, format, marked }) : missing);
}

function result(reply) {
  const [lead, ...rest] = reply.sentences.map(noticeText);
  const warnings = warningsOf(reply).map((warning) => h("p", warning));
  const doubts = warnings.length > 0 && notice("warn", warnings);
  if (!reply.data.length) return card(null, empty(t("Nothing to decide yet"), lead), doubts);
  const data = reply.data.map((row, index) => ({ ...row, number: index + 1 }));
  const size = reply.datasets.reduce((sum, dataset) => sum + dataset.content_size, 0);
  const links = reply.datasets.map(({ datasetId, name }) => datasetLink(datasetId, name));
  return h(
    "div.stack",
    card(
      null,
      h(
        "div.stack",
        h("div", h("h2.verdict", lead), h("p.about", rest.join(" "))),
        doubts,
        standings({ ...reply, data }),
      ),
      footnote(dotted(questions(size), ...links)),
      footnote(
        t(
          "A model is within the margin only where that is shown against every other model, since the top score may be luck. Undecided is no tie. Latency leaves out Arena’s own queues.",
        ),
      ),
    ),
    h(
      "div.pair",
      chart(
        t("Score against cost"),
        data,
        "cost_per_1000",
        cost,
        t("Cost of 1,000 replies"),
        empty(t("No model has a cost yet"), t("Give the models their prices per million tokens.")),
      ),
      chart(
        t("Score against latency"),
        data,
        "latency_p50",
        latency,
        t("Median latency"),
        empty(t("No reply was timed")),
      ),
    ),
  );
}

export default async function decisionPage({ query }) {
  const [models, datasets] = await Promise.all([list("/testing/list"), list("/dataset/list")]);
  const refresh = () => content.refresh();
  const onchange = () => {
    if (!margin.reportValidity()) return;
    remember({ margin: margin.value });
    refresh();
  };
  const margin = numberInput("margin", {
    min: 0,
    max: 100,
    step: "any",
    value: query.margin ?? DEFAULT_MARGIN,
    onchange,
  });
  const ofDatasets = idFilter("datasets", datasets, query.datasets, refresh);
  const ofModels = idFilter("models", models, query.models, refresh);
  const request = () => ({ datasetId: ofDatasets.chosen(), llmId: ofModels.chosen(), margin: margin.value });
  const content = region(async () => result(await get("/ranking/decision", request())));
  return [
    crumb("", t("Leaderboard")),
    pageHead(
      t("Which model to use"),
      t("The best one, and the cheapest and the fastest that are shown to be nearly as good."),
      action(t("Download the report"), () => download("/ranking/report", request())),
    ),
    h("div.row.settings", field(t("Margin, in points"), margin), ofDatasets.button, ofModels.button),
    content,
  ];
}
