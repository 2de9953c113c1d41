// Ratings from votes, as an interval plot or head to head.

import { abridged, checkbox, segmented, select } from "../../components/controls.js";
import { empty, region } from "../../components/feedback.js";
import { axisOver, figure, intervalPlot } from "../../components/charts/intervals.js";
import { PROVISIONAL, provisionalBadge } from "../../components/labels.js";
import { cardHead, footnote, modelLink } from "../../components/layout.js";
import { get } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { count, range, rating } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { href, remember } from "../../lib/router.js";
import { heatMap } from "./heat-map.js";

const FIRST_ROWS = 12;

// The API ranks a model with no votes too, and allows it any place. It is not shown, so it takes none.
function withVotes(all) {
  const rows = all.filter((row) => row.votes);
  return rows.map((row) => ({
    ...row,
    rank: 1 + rows.filter((other) => other.rank < row.rank).length,
    rank_range: [row.rank_range[0], row.rank_range[1] - (all.length - rows.length)],
  }));
}

const rankRange = ({ rank_range: [best, worst] }) => (best === worst ? "" : `${best}–${worst}`);

const COLUMNS = [
  [t("Rank"), (row) => figure(row.rank, rankRange(row)), "rank"],
  [t("Model"), (row) => [modelLink(row.llmId, row.name), " ", provisionalBadge(row)], "label"],
  [
    t("Votes"),
    (row) => h("span", { title: t("{n} of them blind", { n: row.blind_votes }) }, count(row.votes)),
    "aside",
  ],
  [t("Rating"), (row) => figure(rating(row.rating), range(row.interval, rating)), "value"],
];

function ratingPlot(rows) {
  // A provisional interval can be so wide that it would squeeze all the others into a dot.
  const allProvisional = rows.every((row) => row.provisional);
  const axis = axisOver(
    rows.flatMap((row) => (row.provisional && !allProvisional ? row.rating : row.interval)),
    6,
  );
  const estimate = (row) => ({
    value: row.rating,
    interval: row.interval,
    tone: row.provisional && "doubtful",
  });
  return intervalPlot(rows, { columns: COLUMNS, estimate, axis });
}

function noVotes({ source, style_control, datasetId }) {
  if (source || style_control)
    return empty(
      t("No votes of this kind"),
      style_control && t("Style control needs votes that come with the replies' texts."),
    );
  if (datasetId)
    return empty(t("No votes yet"), t("Vote blind on the replies that runs have stored. It costs no call."));
  return empty(
    t("No votes yet"),
    t("Ask two unnamed models the same thing, and pick the better reply."),
    h("a.button", { href: href("battle") }, t("Start a battle")),
  );
}

async function ratingsView(options) {
  const { data, pending } = await get("/ranking/arena", options);
  const rows = withVotes(data);
  if (!rows.length) return noVotes(options);
  return [
    abridged(rows, FIRST_ROWS, ratingPlot),
    footnote(
      t(
        "Bradley-Terry ratings: a lead of 100 points wins about 64% of votes. Beside each rank are the ranks that the intervals allow.",
      ),
    ),
    options.datasetId && footnote(t("The intervals allow for many votes on one prompt.")),
    pending && footnote(t("The latest votes are still being checked, so these ratings may change.")),
    rows.some((row) => row.provisional) &&
      footnote(provisionalBadge({ provisional: true }), " ", PROVISIONAL),
  ];
}

async function headToHeadView(options) {
  const records = await get("/ranking/arena/head_to_head", options);
  return records.models.some((model) => model.votes) ? heatMap(records) : noVotes(options);
}

/** With `datasetId`, of that dataset's votes. The card's `show(source)` turns to another kind of vote. */
export function ratingsCard(query, { datasetId, vote } = {}) {
  const state = {
    arena: query.arena === "pairs" ? "pairs" : "ratings",
    source: query.source,
    style: query.style,
  };
  const change = (changes) => {
    remember(Object.assign(state, changes));
    body.refresh();
  };
  const body = region(() =>
    (state.arena === "pairs" ? headToHeadView : ratingsView)({
      source: state.source,
      style_control: state.style,
      datasetId,
    }),
  );
  const overall = [
    ["blind", t("Blind votes")],
    ["reported", t("Reported votes")],
    ["imported", t("Imported votes")],
  ];
  const sources = select(
    [["", t("People's votes")], ...(datasetId ? [] : overall), ["judged", t("A judge's votes")]],
    {
      value: state.source,
      "aria-label": t("Which votes count"),
      onchange: ({ target }) => change({ source: target.value }),
    },
  );
  const views = [
    ["ratings", t("Ratings")],
    ["pairs", t("Head to head")],
  ];
  const element = h(
    "section.card",
    cardHead(
      datasetId ? t("Ratings on this dataset") : t("Arena ratings"),
      checkbox(t("Discount length and markup"), {
        checked: Boolean(state.style),
        onchange: ({ target }) => change({ style: target.checked || null }),
      }),
      sources,
      segmented(t("View of the votes"), views, state.arena, (arena) => change({ arena })),
      vote,
    ),
    body,
  );
  return Object.assign(element, { show: (source) => change({ source: (sources.value = source) }) });
}
