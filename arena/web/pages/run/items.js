// A run's replies, with filters.

import { action, pager, segmented, select } from "../../components/controls.js";
import { empty, region } from "../../components/feedback.js";
import { icon } from "../../components/icons.js";
import { isActive, OUTCOMES, UNSURE } from "../../components/labels.js";
import { card, cardHead } from "../../components/layout.js";
import { replyEntry } from "../../components/runs/reply.js";
import { download, get } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { count, subjectName } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { remember } from "../../lib/router.js";
import { labelName } from "./confusion.js";
import { outcomesOf } from "./summary.js";

const PAGE_SIZE = 15;
// The filters that a link from elsewhere on the page sets, each with its words.
const NARROWINGS = {
  position: (position) => t("Question {n}", { n: Number(position) + 1 }),
  failed_check: (name) => t("Did not pass {name}", { name }),
  wrong_field: (name) => t("Wrong field: {name}", { name }),
  expected: (label) => t("Expected: {label}", { label }),
  read: (label) => t("Model's answer: {label}", { label: labelName(label) }),
};
const FILTERS = ["outcome", "unsure", "subject", ...Object.keys(NARROWINGS)];

const filterFrom = (values) => Object.fromEntries(FILTERS.map((name) => [name, values[name] ?? ""]));

/** `show({ position })` and the like replace the filters. It is absent where the replies are hidden. */
export function itemBrowser(run, query, mayRead) {
  if (!mayRead) {
    return {
      element: card(
        t("Questions"),
        empty(t("This dataset is hidden"), t("Only its author and admins see the questions.")),
      ),
      update() {},
    };
  }
  const path = `/testing/run/${run.id}/items`;
  const filter = { ...filterFrom(query), page: Number(query.page) || 1 };
  const filters = h("div.row.filters");
  let isFull = false;

  function change(changes) {
    remember(Object.assign(filter, { page: 1 }, changes));
    drawFilters();
    return items.refresh();
  }
  const turn = (page) => change({ page }).then(() => element.scrollIntoView());
  const items = region(async () => {
    const reply = await get(path, { ...filter, page_size: PAGE_SIZE });
    isFull = reply.data.length === PAGE_SIZE;
    return [
      reply.data.length
        ? reply.data.map((item) => replyEntry(item, run.settings.repeats > 1))
        : empty(isActive(run) ? t("No replies here yet") : t("Nothing matches.")),
      pager(reply, turn),
    ];
  });

  function drawFilters() {
    const narrowed = Object.keys(NARROWINGS).filter((name) => filter[name] !== "");
    // The counts are those of the whole run, so they would mislead beside a part of it.
    const counted = (label, n) =>
      filter.subject || narrowed.length ? label : [label, " ", h("span.muted", count(n))];
    const outcomes = [
      ["", counted(t("All"), run.completed)],
      ...outcomesOf(run).map((name) => [name, counted(OUTCOMES[name][0], run[name])]),
      ...(run.unsure ? [["unsure", counted(UNSURE[0], run.unsure)]] : []),
    ];
    const choose = (name) =>
      change(name === "unsure" ? { outcome: "", unsure: true } : { outcome: name, unsure: "" });
    const chip = (name) =>
      h(
        "button.small",
        { title: t("Remove this filter"), onclick: () => change({ [name]: "" }) },
        NARROWINGS[name](filter[name]),
        icon("close"),
      );
    const subjects = run.subjects
      .filter(({ subject }) => subject)
      .map(({ subject }) => [subject, subjectName(subject)]);
    fill(
      filters,
      segmented(t("Outcomes"), outcomes, filter.unsure ? "unsure" : filter.outcome, choose),
      subjects.length > 1 &&
        select([["", t("Every subject")], ...subjects], {
          value: filter.subject,
          "aria-label": t("Subject"),
          onchange: ({ target }) => change({ subject: target.value }),
        }),
      narrowed.map(chip),
    );
  }

  async function show(wanted) {
    // A subject has replies of every outcome; what else can be asked for decides the outcome itself.
    await change(filterFrom({ outcome: wanted.subject && filter.outcome, ...wanted }));
    element.scrollIntoView();
  }

  /** New replies come in only while that moves nothing that someone is reading. */
  function update(latest) {
    if (latest.completed === run.completed) return;
    run = latest;
    drawFilters();
    if (!isFull && !items.querySelector("details[open]")) items.refresh();
  }

  const exporter = (format) =>
    action(
      [icon("download"), format.toUpperCase()],
      () => download(path, { ...filterFrom(filter), format }),
      { class: "small", title: t("Export the questions that match the filters.") },
    );
  const element = h(
    "section.card",
    cardHead(t("Questions"), exporter("csv"), exporter("jsonl")),
    filters,
    items,
  );
  drawFilters();
  return { element, update, show };
}
