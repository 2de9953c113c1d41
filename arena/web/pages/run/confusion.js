// Which label a model picked for each right one.

import { abridged } from "../../components/controls.js";
import { cardHead, footnote, scroller, table } from "../../components/layout.js";
import { breakable, h } from "../../lib/dom.js";
import { count, score } from "../../lib/format.js";
import { plural, t } from "../../lib/i18n.js";
import { opener } from "./figures.js";

const NONE_PICKED = "(none)";
// With more, a matrix is mostly empty squares, and a list of the mistakes says more.
const MOST_LABELS = 20;
// In pixels. Where the names do not fit side by side, they stand upright.
const NAME_WIDTH = 86;
const FIRST_ROWS = 8;

export const labelName = (label) => (label === NONE_PICKED ? t("No label") : label);

function matrix({ labels, confusion }, show) {
  const names = labels.map(({ label }) => label);
  const columns = NONE_PICKED in confusion[names[0]] ? [...names, NONE_PICKED] : names;
  function square({ label: expected, total }, read) {
    const n = confusion[expected][read];
    if (!n) return h("td");
    const title = plural(
      n,
      "{n} reply: expected {expected}, answered {read}",
      "{n} replies: expected {expected}, answered {read}",
      {
        expected,
        read: labelName(read),
      },
    );
    return h(
      "td",
      { class: expected === read ? "ahead" : "behind", vars: { lean: 0.15 + (0.85 * n) / total } },
      h("button.link", { title, "aria-label": title, onclick: () => show({ expected, read }) }, count(n)),
    );
  }
  const line = (row) =>
    h(
      "tr",
      h("th", { scope: "row", title: row.label }, h("div", h("span", row.label))),
      columns.map((read) => square(row, read)),
      [row.recall, row.precision].map((value) => h("td.rate", score(value))),
    );
  const head = h(
    "tr",
    h("td.corner", h("small", t("Expected ↓"), h("br"), t("Model's answer →"))),
    columns.map((label) =>
      h("th.picked", { scope: "col", title: labelName(label) }, h("span", breakable(labelName(label)))),
    ),
    [t("Recall"), t("Precision")].map((name) => h("th.rate", { scope: "col" }, name)),
  );
  return scroller(
    t("Confusion matrix"),
    h(
      "table.heat.confusion",
      { class: columns.length * NAME_WIDTH > 0.6 * innerWidth && "upright" },
      h("thead", head),
      h("tbody", labels.map(line)),
    ),
  );
}

function lists({ labels, confusion }, show) {
  const mistakes = Object.entries(confusion)
    .flatMap(([expected, row]) => Object.entries(row).map(([read, n]) => ({ expected, read, n })))
    .filter(({ expected, read, n }) => n && expected !== read)
    .sort((a, b) => b.n - a.n);
  const mistakeColumns = [
    [t("Expected"), ({ expected }) => expected],
    [t("Model's answer"), ({ read }) => labelName(read)],
    [t("Replies"), ({ expected, read, n }) => opener(show, { expected, read }, count(n)), "number"],
  ];
  const labelColumns = [
    [t("Label"), ({ label }) => opener(show, { expected: label }, label)],
    [t("Recall"), (row) => score(row.recall), "number"],
    [t("Precision"), (row) => score(row.precision), "number"],
  ];
  return h(
    "div.pair.apart",
    abridged(
      labels.toSorted((a, b) => a.f1 - b.f1),
      FIRST_ROWS,
      (rows) => table(t("Labels"), labelColumns, rows),
    ),
    abridged(mistakes, FIRST_ROWS, (rows) => table(t("Commonest mistakes"), mistakeColumns, rows)),
  );
}

export function confusionCard(run, show) {
  if (!run.labels?.length) return null;
  const [title, draw] =
    run.labels.length > MOST_LABELS ? [t("Labels"), lists] : [t("Confusion matrix"), matrix];
  return h(
    "section.card",
    cardHead(title, h("span.muted", t("Macro F1")), h("strong", score(run.macro_f1))),
    draw(run, show),
    footnote(
      t(
        "A count opens its replies. Recall is the share of a label's rows that got it, and precision the share of its picks that were right.",
      ),
    ),
  );
}
