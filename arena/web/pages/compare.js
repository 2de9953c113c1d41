// Choosing two runs to compare: by default, those behind two models' scores.

import { select } from "../components/controls.js";
import { empty, region } from "../components/feedback.js";
import { field } from "../components/forms.js";
import { card, crumb, pageHead } from "../components/layout.js";
import { get, list } from "../lib/api.js";
import { dotted, h } from "../lib/dom.js";
import { moment, score } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { href, reload, remember } from "../lib/router.js";
import { comparison } from "./compare/result.js";

const NEWEST_RUNS = 1000;

const withId = (rows, key, id) => rows.find((row) => String(row[key]) === id);

function chooseDataset(board, asked) {
  const datasets = board.datasets
    .map((dataset, column) => ({
      ...dataset,
      cellRuns: board.data.map((model) => model.cells[column].runId).filter(Boolean),
    }))
    .filter((dataset) => dataset.cellRuns.length || String(dataset.datasetId) === asked);
  const shared = datasets.find(({ cellRuns }) => cellRuns.length > 1);
  return [datasets, withId(datasets, "datasetId", asked) ?? shared ?? datasets[0]];
}

/** Model by model, with the run behind its cell first. */
async function runsOn({ datasetId, cellRuns }) {
  const query = { datasetId, status: "done", newest_first: true, page_size: NEWEST_RUNS };
  const inCell = (run) => cellRuns.includes(run.id);
  return (await list("/testing/runs", query)).sort((a, b) => a.llmId - b.llmId || inCell(b) - inCell(a));
}

function runName(run) {
  const notes = [!run.counts_for_cell && t("Trial"), run.stale && t("Stale")];
  const name = t("Run {id}", { id: String(run.id) });
  return dotted(name, score(run.credit), ...notes, moment(run.add_time)).join("");
}

export default async function comparePage({ query }) {
  const [datasets, dataset] = chooseDataset(await get("/ranking/leaderboard"), query.dataset);
  const runs = dataset ? await runsOn(dataset) : [];
  const head = [
    crumb("runs", t("Runs")),
    pageHead(
      t("Compare two models"),
      t("Paired question by question, which tells more than two intervals side by side."),
      h("a.button", { href: href("decision") }, t("Which model to use")),
    ),
  ];
  const first = withId(runs, "id", query.run) ?? withId(runs, "llmId", query.a) ?? runs[0];
  const others = runs.filter((run) => run !== first);
  const second =
    withId(others, "id", query.run2) ??
    withId(others, "llmId", query.b) ??
    others.find((run) => run.llmId !== first.llmId) ??
    others[0];
  const state = { a: first?.llmId, b: second?.llmId, run: first?.id, run2: second?.id };
  const chooser = (label, key, options, value, forgotten = {}) => {
    const onchange = ({ target }) => {
      remember({ dataset: dataset.datasetId, ...state, ...forgotten, [key]: target.value });
      reload();
    };
    return field(label, select(options, { value, onchange, "data-key": key }));
  };
  const side = (labels, [modelKey, runKey], offered, chosen) => {
    const models = new Map(offered.map((run) => [run.llmId, run.llm_name]));
    const own = offered.filter((run) => run.llmId === chosen.llmId).map((run) => [run.id, runName(run)]);
    return h(
      "div.stack",
      chooser(labels[0], modelKey, [...models], chosen.llmId, { [runKey]: null }),
      own.length > 1 && chooser(labels[1], runKey, own, chosen.id),
    );
  };
  const names = datasets.map(({ datasetId, name }) => [datasetId, name]);
  return [
    head,
    dataset &&
      h(
        "div.choosers",
        h("div", chooser(t("Dataset"), "dataset", names, dataset.datasetId, { run: null, run2: null })),
        second && side([t("Model A"), t("Run A")], ["a", "run"], runs, first),
        second && side([t("Model B"), t("Run B")], ["b", "run2"], others, second),
      ),
    second
      ? region(() => comparison(dataset, first, second))
      : card(null, empty(t("Nothing to compare yet"), t("Test two models on the same dataset first."))),
  ];
}
