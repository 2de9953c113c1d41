// Scores against a cost or a time, as numbered points.

import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { axisOver } from "./intervals.js";

function acrossAxis(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (low <= 0 || high / low < 20) return axisOver([0, high || 1], 4);
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const ticks = Array.from({ length: last - first + 1 }, (_, n) => 10 ** (first + n));
  return { ticks, at: (value) => (Math.log10(value) - first) / (last - first), isLogarithmic: true };
}

/** Each point has `x`, `credit`, `interval` and `number`. Those `marked` stand out, and a line runs through `joined`. */
export function scatter(points, { title, caption, format, marked, joined = [] }) {
  const across = acrossAxis(points.map((point) => point.x));
  const scores = points.flatMap((point) => point.interval ?? point.credit);
  const up = axisOver([Math.max(0, Math.min(...scores) - 1), Math.min(100, Math.max(...scores) + 1)]);
  const x = (value) => `${100 * across.at(value)}%`;
  const y = (value) => `${100 - 100 * up.at(value)}%`;
  const mark = (point) =>
    h(
      "g.point",
      { class: marked.includes(point) && "best" },
      point.interval &&
        h("line", {
          x1: x(point.x),
          x2: x(point.x),
          y1: y(point.interval[0]),
          y2: y(point.interval[1]),
        }),
      h("circle", { cx: x(point.x), cy: y(point.credit), r: 9 }),
      h("text", { x: x(point.x), y: y(point.credit), dy: "0.35em" }, point.number),
    );
  const step = (point, index) =>
    h("line.frontier", {
      x1: x(joined[index].x),
      y1: y(joined[index].credit),
      x2: x(point.x),
      y2: y(point.credit),
    });
  return h(
    "figure.scatter",
    h(
      "svg",
      { role: "img", "aria-label": title },
      up.ticks.map((tick) => [
        h("line.grid-line", { x1: 0, x2: "100%", y1: y(tick), y2: y(tick) }),
        h("text.up", { y: y(tick), dx: -14, dy: "0.35em" }, tick),
      ]),
      across.ticks.map((tick) => h("text", { x: x(tick), y: "100%", dy: 22 }, format(tick))),
      joined.slice(1).map(step),
      points.map(mark),
    ),
    h("figcaption", across.isLogarithmic ? t("{axis} (logarithmic)", { axis: caption }) : caption),
  );
}
