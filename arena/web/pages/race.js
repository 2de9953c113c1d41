import { action } from "../components/controls.js";
import { badge, notice, progress } from "../components/feedback.js";
import { statusBadge } from "../components/labels.js";
import { card, crumb, footnote, modelLink, pageHead, runLink, table } from "../components/layout.js";
import { get, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { count, percent, score } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { warningsOf } from "../lib/notices.js";
import { poll } from "../lib/poll.js";
import { href } from "../lib/router.js";
import { session } from "../lib/session.js";

const POLL_MS = 1000;
const STANDINGS = {
  remaining: [t("Not beaten"), "good"],
  dropped: [t("Dropped")],
  withdrawn: [t("Did not finish"), "warn"],
};

function entrants(race) {
  const rows = race.data.toSorted((a, b) => b.questions - a.questions || b.credit - a.credit);
  const standing = (row) =>
    row.llmId === race.best ? badge(t("Highest score"), "good") : badge(...STANDINGS[row.standing]);
  const columns = [
    [t("Model"), (row) => modelLink(row.llmId, row.llm_name)],
    [t("Standing"), standing],
    [t("Progress"), (row) => progress(row.questions, race.size, row.llm_name), "aside"],
    [t("Questions"), (row) => count(row.questions), "number"],
    [t("Score on those"), (row) => (row.credit === null ? "" : score(row.credit)), "number"],
    [t("Run"), (row) => runLink(row.runId), "number"],
  ];
  return table(t("Models"), columns, rows);
}

function view(race, onChange) {
  const { calls, full_calls: full, datasetId } = race;
  const cancel = async () => onChange(await post(`/testing/race/${race.raceId}/cancel`));
  return [
    crumb(`dataset/${datasetId}`, race.dataset_name),
    pageHead(
      t("Race {id}", { id: String(race.raceId) }),
      statusBadge(race.status),
      race.status === "running" && session.manages(race.author) && action(t("Cancel"), cancel),
      race.status === "done" &&
        race.remaining.length > 1 &&
        h("a.button", { href: href("decision", { datasetId }) }, t("Do they differ by more than luck?")),
    ),
    warningsOf(race).map((warning) => notice("warn", h("p", warning))),
    card(
      t("{calls} calls, {share} of asking each model everything", { calls, share: percent(calls / full) }),
      entrants(race),
      footnote(
        t(
          "A model is dropped once another is sure, at 95%, to score higher on this dataset. It gets no cell, and its replies can be reused. Scores on different numbers of questions cannot be compared.",
        ),
      ),
    ),
  ];
}

export default async function racePage({ id, signal }) {
  const element = h("div.stack");
  const show = (race) => {
    fill(element, view(race, show));
    return race.status === "running" ? POLL_MS : null;
  };
  const refresh = async () => show(await get(`/testing/race/${id}`));
  poll(signal, await refresh(), refresh);
  return element;
}
