// Score against what the run cost, on one dataset.

import { select } from "../../components/controls.js";
import { empty } from "../../components/feedback.js";
import { figure } from "../../components/charts/intervals.js";
import { doubts } from "../../components/labels.js";
import { footnote, modelLink, table } from "../../components/layout.js";
import { scatter } from "../../components/charts/scatter.js";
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

function chart(points) {
  const frontier = points.filter((point, index) =>
    points.slice(0, index).every((cheaper) => cheaper.credit < point.credit),
  );
  const words = { title: t("Score against cost"), caption: t("Cost of the run"), format: cost };
  return scatter(points, { ...words, marked: frontier, joined: frontier });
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
    const points = chosen.points.map((point, index) => ({ ...point, x: point.cost, number: index + 1 }));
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
