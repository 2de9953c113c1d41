// Models by datasets.

import { searchBox } from "../../components/controls.js";
import { sizeOf } from "../../components/labels.js";
import { footnote, modelLink, scroller } from "../../components/layout.js";
import { breakable, dotted, fill, h } from "../../lib/dom.js";
import { plural, t } from "../../lib/i18n.js";
import { remember } from "../../lib/router.js";
import { sorted, underTheirBases } from "./order.js";
import { arenaCell, averageCell, scoreCell } from "./tiles.js";

const FIRST_ROWS = 40;

export const isUsed = (model) => model.cells.some((cell) => cell.credit != null || cell.runId);

/** What a variant's name adds to its base's, which is the part that a narrow column would cut off. */
const beyond = (base, name) =>
  (name.startsWith(base) && name.slice(base.length).match(/^[\s·:/_-]+(.+)/)?.[1]) || name;

const explanation = ({ models, datasets }, isDense) =>
  [
    t("Scores run from 0 to 100, and a deeper shade is a higher score."),
    isDense
      ? t(
          "The line under a score is its interval, and a marked corner is a reason for doubt. A cell opens its details.",
        )
      : t("A cell opens the replies behind it."),
    datasets.some((dataset) => dataset.scored && !dataset.shared) &&
      t("The average is over the datasets that the models share, and leaves out those in italics."),
    models.some((model) => model.scored && model.shared_average == null) &&
      t(
        "A model that lacks a shared dataset shows its own average in italics, and is placed by what it has.",
      ),
  ]
    .filter(Boolean)
    .join(" ");

export function scoreGrid({ callable, sort = "average", onChange }) {
  let board;
  let isDense = false;
  let sought = "";
  let showsAll = false;
  const frame = scroller(t("Scores"));
  const more = h("div");
  const note = footnote();
  const element = h("div", frame, more, note);

  function heading(key, label, detail, kind) {
    const isChosen = sort === key || sort === `-${key}`;
    const order = (sort === key) === (key === "name") ? "ascending" : "descending";
    const onclick = () => {
      remember({ sort: (sort = sort === key ? `-${key}` : key) });
      draw(board);
    };
    return h(
      "th",
      { scope: "col", class: kind, "aria-sort": isChosen ? order : null },
      h(
        "button.sort",
        { onclick, title: dotted(label, detail).join("") },
        h("span", breakable(label)),
        detail && h("small", detail),
      ),
    );
  }

  function draw(latest, dense = isDense) {
    isDense = dense;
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
    const scored = datasets.filter((dataset) => dataset.scored && dataset.in_average);
    const shared = datasets.filter((dataset) => dataset.shared);
    const hasAverage = scored.length > 1;
    const isPartial = shared.length < scored.length;
    const hasArena = rows.some((model) => model.arena);
    const head = h(
      "tr",
      heading("name", t("Model")),
      hasAverage &&
        heading(
          "average",
          t("Average"),
          isPartial
            ? plural(shared.length, "Of {n} shared dataset", "Of {n} shared datasets")
            : t("Equal weights"),
        ),
      datasets.map((dataset) => {
        const isApart = dataset.scored > 0 && !dataset.shared;
        const detail = isApart ? t("Not in the average") : sizeOf(dataset);
        return heading(String(dataset.datasetId), dataset.name, detail, isApart && "apart");
      }),
      hasArena && heading("arena", t("Arena rating"), t("From votes")),
    );
    const line = ({ model, base }) =>
      h(
        "tr",
        h(
          "th",
          { scope: "row", class: base && "variant", title: model.name },
          modelLink(model.llmId, base ? beyond(base.name, model.name) : model.name),
        ),
        hasAverage && averageCell(model, datasets, isDense),
        datasets.map((dataset, column) => {
          const run = runs.get(`${model.llmId} ${dataset.datasetId}`);
          return scoreCell({ model, dataset, cell: model.cells[column], run, onChange }, isDense);
        }),
        hasArena && arenaCell(model, isDense),
      );
    const shown = underTheirBases(sorted(rows, datasets, sort)).slice(0, showsAll ? undefined : FIRST_ROWS);
    fill(
      frame,
      h("table.grid", { class: isDense && "dense" }, h("thead", head), h("tbody", shown.map(line))),
    );
    fill(note, explanation(board, isDense));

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
