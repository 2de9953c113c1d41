// The grid's cells. In the dense view each has room for a figure and its whiskers, and says the rest on demand.

import { badge, progress } from "../../components/feedback.js";
import { icon } from "../../components/icons.js";
import { whiskers } from "../../components/charts/intervals.js";
import { doubts, isActive, provisionalBadge, sourceOf } from "../../components/labels.js";
import { dotted, h } from "../../lib/dom.js";
import { percent, range, rating, score } from "../../lib/format.js";
import { plural, t } from "../../lib/i18n.js";
import { href } from "../../lib/router.js";
import { openCellDialog } from "./cell-dialog.js";

const estimate = (value, interval) => [
  h("span.figure", h("strong", score(value)), " ", h("span.interval", range(interval) || t("no interval"))),
  whiskers(value, interval),
];

/** What the dense view hides of a tile becomes its tooltip. */
function withTooltip(tile, isDense, name) {
  if (!isDense) return tile;
  const badges = [...tile.querySelectorAll(".badge")].map((each) => each.title || each.textContent);
  const figure = tile.querySelector(".figure") ?? tile.querySelector(".source");
  const corrected = tile.querySelector(".source ~ .corrected")?.textContent;
  tile.title = [name, figure.textContent, corrected, ...badges].filter(Boolean).join("\n");
  return tile;
}

const correctedLine = ({ credit, interval }) =>
  h(
    "span.source.corrected",
    h("strong", t("Corrected: {score}", { score: score(credit) })),
    " ",
    h("span", range(interval)),
  );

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
  const corrected = cell.corrected && correctedLine(cell.corrected);
  if (cell.credit != null)
    return [
      estimate(cell.credit, cell.interval),
      h("span.source", sourceOf(cell), doubts(cell)),
      corrected,
      underWay,
    ];
  return underWay ?? corrected ?? h("span.source", cell.runId ? t("Answers to score") : t("Not tested"));
}

export function scoreCell({ model, dataset, cell, run, onChange }, isDense) {
  const name = t("{model} on {dataset}", { model: model.name, dataset: dataset.name });
  const key = `${model.llmId} ${dataset.datasetId}`;
  const onclick = () => openCellDialog({ name, dataset, cell, run, onChange });
  // A score always leads to the replies behind it, whatever has been started since.
  const runId = cell.credit == null ? (run?.id ?? cell.runId) : cell.runId;
  const content = cellContent(cell, run);
  const tile =
    runId && !isDense
      ? h("a.tile", { href: href(`run/${runId}`), "data-key": key }, content)
      : h("button.tile", { onclick, "data-key": key }, content);
  return h(
    "td.cell",
    {
      class: [cell.credit != null && "shaded", cell.stale && "stale"],
      vars: { shade: (cell.credit ?? 0) / 100 },
    },
    withTooltip(tile, isDense, name),
    !isDense &&
      h("button.quiet.cell-menu", { "aria-label": t("Details of {name}", { name }), onclick }, icon("more")),
  );
}

const summaryCell = (isDense, ...content) => h("td.summary", withTooltip(h("div.tile", content), isDense));

/** Over the shared datasets; for a model that lacks one of them, over its own, and marked. */
export function averageCell(model, datasets, isDense) {
  if (model.average == null) return summaryCell(isDense, h("span.source", t("No score")));
  const isWhole = model.shared_average != null;
  const cells = model.cells.filter(
    (cell, column) => cell.credit != null && datasets[column][isWhole ? "shared" : "in_average"],
  );
  const has = (caveat) => cells.some((cell) => cell[caveat]);
  const total = datasets.filter((dataset) => dataset.scored && dataset.in_average).length;
  const covered = t("{n} of {total} datasets", { n: cells.length, total });
  return summaryCell(
    isDense,
    isWhole
      ? estimate(model.shared_average, model.shared_interval)
      : h("span.partial", estimate(model.average, model.average_interval)),
    h(
      "span.source",
      isWhole
        ? covered
        : badge(
            covered,
            "warn",
            t(
              "This average is over other datasets than the rest, so do not compare it. The model is placed by the datasets that it has.",
            ),
          ),
      doubts({
        stale: has("stale"),
        warning:
          ["warning", "self_judged", "own_template"].some(has) && t("A score in this row has a warning."),
      }),
    ),
  );
}

export const arenaCell = ({ arena }, isDense) =>
  summaryCell(
    isDense,
    arena
      ? [
          h(
            "span.figure.rating",
            h("strong", rating(arena.rating)),
            " ",
            h("span.interval", range(arena.interval, rating)),
          ),
          h("span.source", plural(arena.votes, "{n} vote", "{n} votes"), provisionalBadge(arena)),
        ]
      : h("span.source", t("No votes")),
  );
