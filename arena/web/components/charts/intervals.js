// Estimates with their 95% intervals, on a shared axis.

import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

/** An axis over these values, with round ticks. `at` gives a value's place from 0 to 1. */
export function axisOver(values, steps = 5) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  if (low === high) [low, high] = [low - 1, high + 1];
  const rough = (high - low) / steps;
  const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((n) => n >= rough);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  const ticks = Array.from({ length: last - first + 1 }, (_, n) =>
    Number(((first + n) * step).toPrecision(12)),
  );
  return { ticks, at: (value) => (value / step - first) / (last - first) };
}

export const PERCENT_AXIS = { ticks: [0, 25, 50, 75, 100], at: (value) => value / 100 };

/** A dot with whiskers. An end that runs off the axis has no cap. */
export function whiskers(value, interval, axis = PERCENT_AXIS) {
  const [low, high] = (interval ?? [value, value]).map(axis.at);
  const vars = { at: axis.at(value), low: Math.max(low, 0), high: Math.min(high, 1) };
  const ends = [low < -1e-9 && "open-low", high > 1 + 1e-9 && "open-high"];
  return h(
    "span.whiskers",
    { vars, "aria-hidden": true },
    interval && h("span.reach", { class: ends }),
    h("span.dot"),
  );
}

/**
 * A table whose last column plots `estimate(row)`, which is `{ value, interval, tone }`.
 * The other columns are `[heading, row => content, class]`. The tick at `origin` is drawn stronger.
 */
export function intervalPlot(rows, { columns, estimate, axis = PERCENT_AXIS, origin }) {
  const marks = (draw) => axis.ticks.map((tick) => draw(tick, { at: axis.at(tick) }));
  const labels = marks((tick, vars) =>
    h("span.tick", { vars, "aria-hidden": true }, String(tick).replace("-", "−")),
  );
  const line = (row) => {
    const { value, interval, tone } = estimate(row);
    const rules = marks((tick, vars) => h("span.rule", { vars, class: tick === origin && "origin" }));
    return h(
      "tr",
      { class: tone },
      columns.map(([, cell, kind]) => h("td", { class: kind }, cell(row))),
      h("td.track", h("div", rules, value != null && whiskers(value, interval, axis))),
    );
  };
  const head = h(
    "tr",
    columns.map(([heading, , kind]) => h("th", { scope: "col", class: kind }, heading)),
    h("th.track", { scope: "col" }, h("div", h("span.unseen", t("Plot")), labels)),
  );
  return h("table.plot", h("thead", head), h("tbody", rows.map(line)));
}

/** A figure with its interval in small type. */
export const figure = (value, interval) => [h("strong", value), " ", h("span.interval", interval)];
