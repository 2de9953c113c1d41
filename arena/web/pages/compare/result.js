// Two runs on the same questions, with the verdict in plain words.

import { abridged, pager } from "../../components/controls.js";
import { badge, empty, notice, region } from "../../components/feedback.js";
import { axisOver, figure, intervalPlot } from "../../components/charts/intervals.js";
import { outcomeBadge } from "../../components/labels.js";
import { card, facts, footnote, runLink, table } from "../../components/layout.js";
import { get } from "../../lib/api.js";
import { dotted, h } from "../../lib/dom.js";
import { count, percent, score, signed, span, subjectName } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";

const SIGNIFICANCE = 0.05;
const FIRST_SUBJECTS = 8;

/** A winner is named only where the test and the interval agree. */
function strength({ p_value: p, interval }) {
  if (p == null || !interval) return "unknown";
  const agreeing = Number(p < SIGNIFICANCE) + Number(interval[0] > 0 || interval[1] < 0);
  return ["none", "borderline", "clear"][agreeing];
}

function verdict(test, first, second) {
  const [ahead, behind] = test.difference >= 0 ? [first, second] : [second, first];
  const values = { ahead, behind, gap: score(Math.abs(test.difference)) };
  const lead = test.difference
    ? t("{ahead} leads by {gap} points.", values)
    : t("Their scores are the same.");
  const [headline, meaning] = {
    clear: [
      t("{ahead} is better than {behind} on this dataset.", values),
      t("A gap this large would rarely arise by chance."),
    ],
    borderline: [
      t("{ahead} may be better, but the evidence is thin.", values),
      t("More questions would settle it."),
    ],
    none: [
      t("These questions cannot tell the two apart."),
      t("Either could be the better one. That does not show that they are equal."),
    ],
    unknown: [t("There are too few questions for a verdict."), t("More questions would settle it.")],
  }[strength(test)];
  return [h("h2.verdict", headline), h("p.about", lead, " ", meaning)];
}

function differencePlot(rows, heading, name) {
  const reach = Math.max(1, ...rows.flatMap((row) => (row.interval ?? [row.difference]).map(Math.abs)));
  const columns = [
    [heading, name, "label"],
    [t("Questions"), (row) => count(row.total), "aside"],
    [
      t("A minus B"),
      (row) => figure(signed(row.difference), row.interval && span(row.interval, signed)),
      "value",
    ],
  ];
  const tone = (row) => (strength(row) !== "clear" ? "doubtful" : row.difference > 0 ? "side-a" : "side-b");
  const estimate = (row) => ({ value: row.difference, interval: row.interval, tone: tone(row) });
  return intervalPlot(rows, { columns, estimate, axis: axisOver([-reach, reach], 6), origin: 0 });
}

/** With repeats, a question may be right only some of the time. */
const verdictOn = (share, outcome) =>
  share % 100 ? badge(t("{share} correct", { share: percent(share / 100) }), "warn") : outcomeBadge(outcome);

function differences(request, firstPage, names, subjective) {
  if (firstPage.items_hidden)
    return empty(t("This dataset is hidden"), t("Only its author and admins see the questions."));
  const side = (n) => (row) =>
    subjective
      ? score(row[`score${n}`])
      : [verdictOn(row[`score${n}`], row[`outcome${n}`]), " ", row[`answer${n}`]];
  const columns = [
    [
      t("Question"),
      (row) => [
        h("span.clamp", row.question),
        h("small", dotted(`#${row.position + 1}`, row.subject && subjectName(row.subject))),
      ],
      "wide",
    ],
    !subjective && [t("Expected"), (row) => row.expected.join(row.choices.length ? "" : " / "), "aside"],
    [h("span", { title: names[0] }, t("Model A")), side(1), "tight"],
    [h("span", { title: names[1] }, t("Model B")), side(2), "tight"],
  ].filter(Boolean);
  let page = 1;
  const turn = (to) => {
    page = to;
    rows.refresh();
  };
  const rows = region(async () => {
    const reply = page === 1 ? firstPage : await get("/ranking/compare", { ...request, page });
    return [
      table(t("Where they differ"), columns, reply.differences),
      pager({ ...reply, total: reply.wins1 + reply.wins2 }, turn),
    ];
  });
  return rows;
}

export async function comparison(dataset, first, second) {
  const request = { run1: first.id, run2: second.id, page_size: 10 };
  const names = [first, second].map(({ id, llm_name: model }) =>
    first.llmId === second.llmId ? t("{model} (run {id})", { model, id: String(id) }) : model,
  );
  const test = await get("/ranking/compare", request);
  const subjects = test.subjects.toSorted((a, b) => Math.abs(b.difference) - Math.abs(a.difference));
  const p = test.p_value == null ? null : test.p_value < 0.001 ? "< 0.001" : test.p_value.toFixed(3);
  return h(
    "div.stack",
    card(
      null,
      h(
        "div.stack",
        h("div", verdict(test, ...names)),
        test.warning && notice("warn", warningsOf(test).join(" ")),
        facts(
          [`A · ${names[0]}`, dotted(h("strong", score(test.credit1)), runLink(test.run1))],
          [`B · ${names[1]}`, dotted(h("strong", score(test.credit2)), runLink(test.run2))],
          [t("Questions where A did better"), count(test.wins1)],
          [t("Questions where B did better"), count(test.wins2)],
          [t("p-value, paired"), p],
        ),
        differencePlot([test], t("Dataset"), () => dataset.name),
      ),
    ),
    subjects.length > 1 &&
      card(
        t("Subjects"),
        abridged(subjects, FIRST_SUBJECTS, (rows) =>
          differencePlot(rows, t("Subject"), (row) => subjectName(row.subject)),
        ),
        footnote(
          t(
            "Largest gap first; a hollow dot is no clear difference. Among many subjects, about one in twenty can stand out by chance alone.",
          ),
        ),
      ),
    test.wins1 + test.wins2 > 0 &&
      card(t("Where they differ"), differences(request, test, names, first.subjective)),
  );
}
