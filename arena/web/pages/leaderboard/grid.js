// Models by datasets.

import { searchBox } from "../../components/controls.js";
import { badge, progress } from "../../components/feedback.js";
import { icon } from "../../components/icons.js";
import { whiskers } from "../../components/intervals.js";
import { doubts, isActive, provisionalBadge, sizeOf, sourceOf } from "../../components/labels.js";
import { footnote, modelLink, scroller } from "../../components/layout.js";
import { dotted, fill, h } from "../../lib/dom.js";
import { percent, range, rating, score } from "../../lib/format.js";
import { locale, plural, t } from "../../lib/i18n.js";
import { href, remember } from "../../lib/router.js";
import { openCellDialog } from "./cell-dialog.js";

const FIRST_ROWS = 40;

const isUsed = (model) => model.scored > 0 || model.cells.some((cell) => cell.runId);

/** Best first, and rows with no value last in either direction. `sort` is a column's key, after "-" if reversed. */
function sorted(models, datasets, sort) {
  const [key, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
  if (key === "name")
    return models.toSorted((a, b) => sign * a.name.localeCompare(b.name, locale, { numeric: true }));
  const column = datasets.findIndex(({ datasetId }) => String(datasetId) === key);
  const isAverage = column < 0 && key !== "arena";
  const value = (model) =>
    isAverage ? model.average : column < 0 ? model.arena?.rating : model.cells[column].credit;
  // An average over fewer datasets must not win by leaving out the hard ones.
  const coverage = (model) => (isAverage ? model.scored : Number(value(model) != null));
  return models.toSorted((a, b) => coverage(b) - coverage(a) || sign * ((value(b) ?? 0) - (value(a) ?? 0)));
}

const estimate = (value, interval) => [
  h("span.figure", h("strong", score(value)), " ", h("span.interval", range(interval) || t("no interval"))),
  whiskers(value, interval),
];

function cellContent(cell, run) {
  const hasFailed = run && !isActive(run);
  const underWay = hasFailed
    ? h(
        "span.source",
        badge(run.status === "failed" ? t("Last run failed") : t("Last run incomplete"), "bad", run.error),
      )
    : run && [
        progress(run.completed, run.total, t("Progress")),
        h(
          "span.source",
          run.status === "queued" ? t("Queued") : dotted(t("Running"), percent(run.completed / run.total)),
        ),
      ];
  if (cell.credit != null)
    return [estimate(cell.credit, cell.interval), h("span.source", sourceOf(cell), doubts(cell)), underWay];
  return underWay ?? h("span.source", cell.runId ? t("Answers to score") : t("Not tested"));
}

function scoreCell(model, dataset, cell, run, onChange) {
  const name = t("{model} on {dataset}", { model: model.name, dataset: dataset.name });
  const key = `${model.llmId} ${dataset.datasetId}`;
  const onclick = () => openCellDialog({ name, dataset, cell, run, onChange });
  // A score always leads to the replies behind it, whatever has been started since.
  const runId = cell.credit == null ? (run?.id ?? cell.runId) : cell.runId;
  const content = cellContent(cell, run);
  return h(
    "td.cell",
    {
      class: [cell.credit != null && "shaded", cell.stale && "stale"],
      vars: { shade: (cell.credit ?? 0) / 100 },
    },
    runId
      ? h("a.tile", { href: href(`run/${runId}`), "data-key": key }, content)
      : h("button.tile", { onclick, "data-key": key }, content),
    h("button.quiet.cell-menu", { "aria-label": t("Details of {name}", { name }), onclick }, icon("more")),
  );
}

function averageCell({ average, average_interval: interval, scored, cells }, total) {
  if (average == null) return h("td.summary", h("div.tile", "–"));
  const covered = t("{n} of {total} datasets", { n: scored, total });
  const has = (caveat) => cells.some((cell) => cell.credit != null && cell[caveat]);
  return h(
    "td.summary",
    h(
      "div.tile",
      estimate(average, interval),
      h(
        "span.source",
        scored < total
          ? badge(covered, "warn", t("Averages over different datasets cannot be compared."))
          : covered,
        doubts({
          stale: has("stale"),
          warning: (has("warning") || has("self_judged")) && t("A score in this row has a warning."),
        }),
      ),
    ),
  );
}

const arenaCell = ({ arena }) =>
  h(
    "td.summary",
    h(
      "div.tile",
      arena
        ? [
            h(
              "span.figure",
              h("strong", rating(arena.rating)),
              " ",
              h("span.interval", range(arena.interval, rating)),
            ),
            h("span.source", plural(arena.votes, "{n} vote", "{n} votes"), provisionalBadge(arena)),
          ]
        : h("span.source", t("No votes")),
    ),
  );

export function scoreGrid({ callable, sort = "average", onChange }) {
  let board;
  let sought = "";
  let showsAll = false;
  const frame = scroller(t("Scores"));
  const more = h("div");
  const element = h(
    "div",
    frame,
    more,
    footnote(
      t(
        "Scores run from 0 to 100, and a deeper shade is a higher score. A cell opens the replies behind it.",
      ),
    ),
  );

  function heading(key, label, detail) {
    const isChosen = sort === key || sort === `-${key}`;
    const order = (sort === key) === (key === "name") ? "ascending" : "descending";
    const onclick = () => {
      remember({ sort: (sort = sort === key ? `-${key}` : key) });
      draw(board);
    };
    return h(
      "th",
      { scope: "col", "aria-sort": isChosen ? order : null },
      h("button.sort", { onclick, title: label }, h("span", label), detail && h("small", detail)),
    );
  }

  function draw(latest) {
    const { models, datasets, active, setbacks } = (board = latest);
    const runs = new Map(
      [...setbacks, ...active]
        .filter((run) => run.counts_for_cell)
        .map((run) => [`${run.llmId} ${run.datasetId}`, run]),
    );
    const relevant = models.filter((model) => isUsed(model) || callable.has(model.llmId));
    const rows = (sought || showsAll ? models : relevant).filter(({ name }) =>
      name.toLowerCase().includes(sought),
    );
    const scoredDatasets = datasets.filter((dataset) => dataset.scored).length;
    const hasAverage = scoredDatasets > 1;
    const hasArena = rows.some((model) => model.arena);
    const head = h(
      "tr",
      heading("name", t("Model")),
      hasAverage && heading("average", t("Average"), t("Equal weights")),
      datasets.map((dataset) => heading(String(dataset.datasetId), dataset.name, sizeOf(dataset))),
      hasArena && heading("arena", t("Arena rating"), t("From votes")),
    );
    const line = (model) =>
      h(
        "tr",
        h("th", { scope: "row" }, modelLink(model.llmId, model.name)),
        hasAverage && averageCell(model, scoredDatasets),
        datasets.map((dataset, column) =>
          scoreCell(
            model,
            dataset,
            model.cells[column],
            runs.get(`${model.llmId} ${dataset.datasetId}`),
            onChange,
          ),
        ),
        hasArena && arenaCell(model),
      );
    const shown = sorted(rows, datasets, sort).slice(0, showsAll ? undefined : FIRST_ROWS);
    fill(frame, h("table.grid", h("thead", head), h("tbody", shown.map(line))));

    const others = models.length - relevant.length;
    const toggle = () => {
      showsAll = !showsAll;
      draw(board);
    };
    const isCut = shown.length < rows.length;
    const label = showsAll
      ? t("Show fewer")
      : isCut
        ? t("Show all {n}", { n: sought ? rows.length : models.length })
        : plural(
            others,
            "Show {n} model with no endpoint and no score",
            "Show {n} models with no endpoint and no score",
          );
    fill(
      more,
      sought && !rows.length && h("p.waiting", t("Nothing matches.")),
      (showsAll || isCut || (!sought && others > 0)) &&
        h("button.quiet.show-all", { onclick: toggle, "data-key": "all" }, label),
    );
    return element;
  }

  const search = searchBox(t("Find a model"), (text) => {
    sought = text;
    draw(board);
  });
  return { draw, search };
}
