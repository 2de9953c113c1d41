// Each question with its prompt, its reply and the answer that was read from it.

import { action, pager, segmented, select } from "../../components/controls.js";
import { empty, notice, region } from "../../components/feedback.js";
import { fold } from "../../components/forms.js";
import { icon } from "../../components/icons.js";
import { isActive, outcomeBadge, OUTCOMES } from "../../components/labels.js";
import { card, cardHead } from "../../components/layout.js";
import { markdown } from "../../components/markdown.js";
import { download, get } from "../../lib/api.js";
import { dotted, fill, h } from "../../lib/dom.js";
import { count, duration, score, subjectName } from "../../lib/format.js";
import { plural, t } from "../../lib/i18n.js";
import { remember } from "../../lib/router.js";
import { outcomesOf } from "./summary.js";

const PAGE_SIZE = 15;
const ROLES = { system: t("System message"), user: t("Prompt"), assistant: t("Example answer") };

const part = (title, content) => h("div", h("p.eyebrow", title), content);
const verbatim = (title, text) => part(title, h("pre", text || h("em.muted", t("Empty"))));

function trace(item) {
  const isOpen = item.kind === "open";
  // A graded reply is shown letter for letter, since that is what its answer was read from.
  const reply = (text) => (isOpen ? part(t("Reply"), markdown(text)) : verbatim(t("Reply"), text));
  const earlier = item.messages.slice(0, -1);

  return [
    earlier.length > 0 &&
      fold(
        plural(earlier.length, "{n} earlier message", "{n} earlier messages"),
        earlier.map(({ role, content }) => verbatim(ROLES[role], content)),
      ),
    h(
      "div",
      { class: isOpen ? "stack" : "pair" },
      !(isOpen && item.prompt === item.question) && verbatim(t("Prompt"), item.prompt),
      item.reply != null && reply(item.reply),
    ),
    item.later_replies.map((text, turn) => [verbatim(t("Prompt"), item.follow_ups[turn]), reply(text)]),
    item.reasoning && fold(t("Reasoning"), h("pre", item.reasoning)),
    item.example && fold(t("Example answer"), h("pre", item.example)),
    item.judge_reason && part(t("The judge's reason"), h("p.plain", item.judge_reason)),
    item.error && notice("warn", item.error),
    h(
      "p.footnote",
      OUTCOMES[item.outcome][2],
      " ",
      dotted(
        item.latency != null && duration(item.latency),
        item.output_tokens != null && plural(item.output_tokens, "{n} token out", "{n} tokens out"),
      ),
    ),
  ];
}

function verdict(item) {
  const pair = (label, value) => h("span", h("span.muted", label), " ", h("strong", value));
  if (item.kind === "open") return item.judge_score != null && pair(t("Judge"), score(item.judge_score));
  return [
    pair(t("Read"), item.answer ?? "–"),
    pair(t("Expected"), item.expected.join(item.choices.length ? "" : " / ")),
  ];
}

function entry(item) {
  const body = h("div.stack.item-body");
  const ontoggle = () => body.firstChild || fill(body, trace(item));
  return h(
    "details.item",
    { ontoggle, open: item.kind === "open", class: item.kind === "open" && "essay" },
    h(
      "summary",
      outcomeBadge(item.outcome),
      h(
        "span.item-question",
        h("span", item.question),
        h("small", dotted(`#${item.position + 1}`, item.subject && subjectName(item.subject))),
      ),
      h("span.item-verdict", verdict(item)),
    ),
    body,
  );
}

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
  const filter = {
    outcome: query.outcome ?? "",
    subject: query.subject ?? "",
    page: Number(query.page) || 1,
  };
  const filters = h("div.row.filters");
  let isFull = false;

  function change(changes) {
    remember(Object.assign(filter, { page: 1 }, changes));
    return items.refresh();
  }
  const turn = (page) => change({ page }).then(() => element.scrollIntoView());
  const items = region(async () => {
    const reply = await get(path, { ...filter, page_size: PAGE_SIZE });
    isFull = reply.data.length === PAGE_SIZE;
    return [
      reply.data.length
        ? reply.data.map(entry)
        : empty(isActive(run) ? t("No replies here yet") : t("Nothing matches.")),
      pager(reply, turn),
    ];
  });

  function drawFilters() {
    // The counts are those of the whole run, so they would mislead beside one subject.
    const counted = (label, n) => (filter.subject ? label : [label, " ", h("span.muted", count(n))]);
    const outcomes = [
      ["", counted(t("All"), run.completed)],
      ...outcomesOf(run).map((name) => [name, counted(OUTCOMES[name][0], run[name])]),
    ];
    const subjects = run.subjects
      .filter(({ subject }) => subject)
      .map(({ subject }) => [subject, subjectName(subject)]);
    fill(
      filters,
      segmented(t("Outcomes"), outcomes, filter.outcome, (outcome) => change({ outcome })),
      subjects.length > 1 &&
        select([["", t("Every subject")], ...subjects], {
          value: filter.subject,
          "aria-label": t("Subject"),
          onchange: ({ target }) => showSubject(target.value),
        }),
    );
  }

  function showSubject(subject) {
    change({ subject });
    drawFilters();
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
      () => download(path, { outcome: filter.outcome, subject: filter.subject, format }),
      { class: "small", title: t("Export the questions that match the filters.") },
    );
  const element = h(
    "section.card",
    cardHead(t("Questions"), exporter("csv"), exporter("jsonl")),
    filters,
    items,
  );
  drawFilters();
  return { element, update, showSubject };
}
