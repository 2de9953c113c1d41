import { h } from "../../lib/dom.js";
import { range, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { href } from "../../lib/router.js";
import { abridged } from "../controls.js";
import { figure, intervalPlot } from "./intervals.js";
import { doubts, sourceOf } from "../labels.js";
import { card } from "../layout.js";

const FIRST_ROWS = 12;

/** One model's or one dataset's scored cells, best first. `name` gives a cell's label. */
export function scoresCard(cells, heading, name) {
  const scored = cells.filter((cell) => cell.credit != null).sort((a, b) => b.credit - a.credit);
  const value = (cell) => figure(score(cell.credit), range(cell.interval));
  const columns = [
    [
      heading,
      (cell) =>
        h(
          "span.badges",
          name(cell),
          doubts(cell),
          (cell.source !== "run" || cell.imported) && h("small", sourceOf(cell)),
        ),
      "label",
    ],
    [
      t("Score"),
      (cell) => (cell.runId ? h("a.name", { href: href(`run/${cell.runId}`) }, value(cell)) : value(cell)),
      "value",
    ],
  ];
  const estimate = (cell) => ({
    value: cell.credit,
    interval: cell.interval,
    tone: cell.stale && "doubtful",
  });
  return (
    scored.length > 0 &&
    card(
      t("Scores"),
      abridged(scored, FIRST_ROWS, (rows) => intervalPlot(rows, { columns, estimate })),
    )
  );
}
