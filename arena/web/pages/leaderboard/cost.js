// Score against what the run cost, on one dataset.

import { select } from "../../components/controls.js";
import { empty } from "../../components/feedback.js";
import { axisOver, figure } from "../../components/intervals.js";
import { doubts } from "../../components/labels.js";
import { footnote, modelLink, table } from "../../components/layout.js";
import { fill, h } from "../../lib/dom.js";
import { cost, range, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";

function pointsOn(models, column) {
  const points = models.map(({ llmId, name, cells }) => ({ ...cells[column], llmId, name }));
  // A stale score was earned, and paid for, on other questions.
  return points
    .filter((point) => point.credit != null && point.cost != null && !point.stale)
    .sort((a, b) => a.cost - b.cost || b.credit - a.credit);
}

function costAxis(costs) {
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  if (low <= 0 || high / low < 20) return axisOver([0, high || 1], 4);
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const ticks = Array.from({ length: last - first + 1 }, (_, n) => 10 ** (first + n));
  return { ticks, at: (value) => (Math.log10(value) - first) / (last - first), isLogarithmic: true };
}

function chart(points) {
  const across = costAxis(points.map((point) => point.cost));
  const scores = points.flatMap((point) => point.interval ?? point.credit);
  const up = axisOver([Math.max(0, Math.min(...scores) - 1), Math.min(100, Math.max(...scores) + 1)]);
  const x = (value) => `${100 * across.at(value)}%`;
  const y = (value) => `${100 - 100 * up.at(value)}%`;
  const frontier = points.filter((point, index) =>
    points.slice(0, index).every((cheaper) => cheaper.credit < point.credit),
  );
  const mark = (point) =>
    h(
      "g.point",
      { class: frontier.includes(point) && "best" },
      point.interval &&
        h("line", {
          x1: x(point.cost),
          x2: x(point.cost),
          y1: y(point.interval[0]),
          y2: y(point.interval[1]),
        }),
      h("circle", { cx: x(point.cost), cy: y(point.credit), r: 9 }),
      h("text", { x: x(point.cost), y: y(point.credit), dy: "0.35em" }, point.number),
    );
  const step = (point, index) =>
    h("line.frontier", {
      x1: x(frontier[index].cost),
      y1: y(frontier[index].credit),
      x2: x(point.cost),
      y2: y(point.credit),
    });
  return h(
    "figure.scatter",
    h(
      "svg",
      { role: "img", "aria-label": t("Score against cost") },
      up.ticks.map((tick) => [
        h("line.grid-line", { x1: 0, x2: "100%", y1: y(tick), y2: y(tick) }),
        h("text.up", { y: y(tick), dx: -14, dy: "0.35em" }, tick),
      ]),
      across.ticks.map((tick) => h("text", { x: x(tick), y: "100%", dy: 22 }, cost(tick))),
      frontier.slice(1).map(step),
      points.map(mark),
    ),
    h("figcaption", across.isLogarithmic ? t("Cost of the run (logarithmic)") : t("Cost of the run")),
  );
}

const KEY = [
  ["#", (point) => point.number, "tight"],
  [t("Model"), (point) => [modelLink(point.llmId, point.name), " ", doubts(point)]],
  [t("Score"), (point) => figure(score(point.credit), range(point.interval)), "tight"],
  [t("Cost"), (point) => cost(point.cost), "number"],
];

export function costPlot() {
  const element = h("div.stack");
  let chosenId;

  function draw({ models, datasets }) {
    const priced = datasets
      .map((dataset, column) => ({ ...dataset, points: pointsOn(models, column) }))
      .filter(({ points }) => points.length);
    const chosen = priced.find(({ datasetId }) => datasetId === chosenId) ?? priced[0];
    if (!chosen)
      return fill(
        element,
        empty(t("No run has a cost yet"), t("Give a model its prices per million tokens, then test it.")),
      );
    const onchange = ({ target }) => {
      chosenId = Number(target.value);
      draw({ models, datasets });
    };
    const points = chosen.points.map((point, index) => ({ ...point, number: index + 1 }));
    return fill(
      element,
      h(
        "div.row",
        select(
          priced.map(({ datasetId, name }) => [datasetId, name]),
          { value: chosen.datasetId, "aria-label": t("Dataset"), onchange },
        ),
      ),
      h("div.pair", chart(points), h("div", table(t("Score against cost"), KEY, points))),
      footnote(
        t(
          "The line joins the models that no cheaper one outscores. Stale scores and models with no price are left out.",
        ),
      ),
    );
  }
  return { draw };
}
