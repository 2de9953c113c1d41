// The rules, approvals, held voters and the audit record.

import { action, pager, select } from "../components/controls.js";
import { badge, empty, notice, region, toast } from "../components/feedback.js";
import {
  card,
  cardHead,
  footnote,
  modelLink,
  pageHead,
  signInFirst,
  table,
  when,
} from "../components/layout.js";
import { get, list, patch, post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { count, percent } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { rules } from "../lib/rules.js";
import { session } from "../lib/session.js";
import { datasetsCard } from "./admin/datasets.js";
import { rulesCard } from "./admin/rules.js";

const PAGE_SIZE = 20;
const actionsHeading = () => h("span.unseen", t("Actions"));
const VOTER_STATUSES = {
  held: [t("Held"), "warn"],
  voided: [t("Voided"), "bad"],
  restored: [t("Restored"), "good"],
  counted: [t("Counted")],
};

/** A region for a paged list. `refresh` keeps the page, and `turn` changes it. */
function pagedList(path, query, draw) {
  let page = 1;
  const element = region(async () => {
    const reply = await get(path, { ...query(), page, page_size: PAGE_SIZE });
    return [draw(reply.data, reply), pager(reply, element.turn)];
  });
  element.turn = (to) => {
    page = to;
    element.refresh();
  };
  return element;
}

function approvals(onChange) {
  const approve = (model) => async () => {
    await patch(`/testing/update/${model.id}`, { approved: true });
    toast(t("{name} is approved.", { name: model.name }));
    await Promise.all([pending.refresh(), onChange()]);
  };
  const columns = [
    [t("Model"), (model) => [modelLink(model.id, model.name), h("small", h("code", model.api_url))], "wide"],
    [t("Added"), (model) => when(model.add_time), "aside"],
    [actionsHeading(), (model) => action(t("Approve"), approve(model), { class: "small" }), "number"],
  ];
  const pending = region(async () => {
    const models = (await list("/testing/list")).filter((model) => model.api_url && !model.approved);
    if (!models.length) return empty(t("No model awaits approval"));
    return [
      table(t("Approvals"), columns, models),
      footnote(
        t(
          "Check the address first: an approved model may sit on your private network, and is sent hidden datasets.",
        ),
      ),
    ];
  });
  return card(t("Approvals"), pending);
}

const evidenceOf = ({ evidence }) =>
  evidence &&
  t("Gave {model} {observed} of the points in {n} votes, where the other voters predict {expected}.", {
    model: evidence.name,
    n: evidence.votes,
    observed: percent(evidence.observed),
    expected: percent(evidence.expected),
  });

function heldModel({ name, kind, votes: n, observed, expected }) {
  const values = { name, n, observed: percent(observed), expected: percent(expected) };
  return notice(
    "warn",
    kind === "reported"
      ? t(
          "The reported votes on {name} are held: {n} of them give it {observed} of the points, where its other votes predict {expected}.",
          values,
        )
      : t(
          "The votes on stored replies of {name} are held from the overall ratings: {n} of them give it {observed} of the points, where its other votes predict {expected}.",
          values,
        ),
  );
}

function voters(onChange) {
  const rulings = ({ id, status }) => {
    const rule = (label, verb) =>
      action(
        label,
        () => post(`/admin/voters/${id}/${verb}`).then(() => Promise.all([rows.refresh(), onChange()])),
        { class: "small" },
      );
    return h(
      "div.row.end",
      (status === "held" || status === "voided") && rule(t("Count votes"), "restore"),
      status !== "voided" && rule(t("Void votes"), "void"),
      (status === "voided" || status === "restored") && rule(t("Withdraw ruling"), "recheck"),
    );
  };
  const columns = [
    [
      t("Voter"),
      (voter) => [
        h(
          "span.badges",
          h("strong", voter.name || t("Deleted user")),
          badge(...VOTER_STATUSES[voter.status]),
        ),
        h("small", evidenceOf(voter)),
      ],
      "wide",
    ],
    [t("Votes"), (voter) => count(voter.votes), "number"],
    [actionsHeading(), rulings, "number"],
  ];
  const scope = select(
    [
      ["", t("Held or ruled on")],
      ["all", t("Every voter")],
    ],
    { "aria-label": t("Which voters"), onchange: () => rows.turn(1) },
  );
  const rows = pagedList(
    "/admin/voters",
    () => ({ status: scope.value }),
    (data, reply) => [
      reply.held_models.map(heldModel),
      data.length ? table(t("Voters"), columns, data) : empty(t("No voter is held")),
    ],
  );
  return h(
    "section.card",
    cardHead(t("Voters"), scope),
    rows,
    footnote(t("A voter who departs far from all the others is held out of the ratings until you rule.")),
  );
}

function auditRecord() {
  const detail = ([name, value]) =>
    h("span", h("span.muted", name), " ", typeof value === "string" ? value : JSON.stringify(value));
  const columns = [
    [t("When"), (entry) => when(entry.add_time), "tight"],
    [t("Who"), (entry) => entry.actor_name ?? "–", "tight"],
    [t("What"), (entry) => h("code", entry.action), "tight"],
    [t("Details"), (entry) => h("div.row", Object.entries(entry.detail).map(detail)), "wide"],
  ];
  return pagedList(
    "/admin/audit",
    () => ({ newest_first: true }),
    (data) =>
      data.length
        ? table(t("Audit record"), columns, data, { flows: true })
        : empty(t("Nothing is on record yet")),
  );
}

export default async function adminPage() {
  if (!session.user) return signInFirst(t("Admin"), t("This page is for admins."));
  if (!session.isAdmin) return [pageHead(t("Admin")), card(null, empty(t("This page is for admins.")))];
  const { trust_members } = await rules();
  const audit = auditRecord();
  return [
    pageHead(t("Admin")),
    rulesCard(audit.refresh),
    approvals(audit.refresh),
    trust_members === false && datasetsCard(audit.refresh),
    voters(audit.refresh),
    card(t("Audit record"), audit),
  ];
}
