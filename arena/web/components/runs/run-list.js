import { get } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { range, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { poll } from "../../lib/poll.js";
import { pager } from "../controls.js";
import { badge, empty, progress, region } from "../feedback.js";
import { figure } from "../charts/intervals.js";
import { doubts, isActive, statusBadge } from "../labels.js";
import { datasetLink, modelLink, runLink, table, when } from "../layout.js";

function result(run) {
  if (isActive(run)) return progress(run.completed, run.total, t("Progress"));
  return run.status === "done" ? figure(score(run.credit), range(run.interval)) : "–";
}

const state = (run) =>
  h(
    "span.badges",
    statusBadge(run.status),
    !run.counts_for_cell && badge(t("Trial"), null, t("A trial leaves the leaderboard alone.")),
    doubts(run),
  );

/** The runs that match `filter`, newest first, kept fresh while any is under way. */
export function runList(filter, signal, pageSize = 10) {
  let page = 1;
  let isLive = false;
  const columns = [
    [t("Run"), (run) => runLink(run.id), "tight"],
    !filter.llmId && [t("Model"), (run) => modelLink(run.llmId, run.llm_name), "half"],
    !filter.datasetId && [t("Dataset"), (run) => datasetLink(run.datasetId, run.dataset_name), "half"],
    [t("Score"), result, "tight"],
    [t("Status"), state],
    [t("Started"), (run) => when(run.add_time), "aside"],
  ].filter(Boolean);
  const turn = (to) => {
    page = to;
    runs.refresh();
  };
  const runs = region(async () => {
    const reply = await get("/testing/runs", { ...filter, page, page_size: pageSize, newest_first: true });
    isLive = reply.data.some(isActive);
    if (!reply.total)
      return empty(
        t("No runs here yet"),
        t("A run asks one model every question of one dataset, and keeps each reply."),
      );
    return [table(t("Runs"), columns, reply.data, { flows: true }), pager(reply, turn)];
  });
  poll(signal, 1500, async () => {
    if (isLive) await runs.refresh();
    return 1500;
  });
  return runs;
}
