// The names and badges of states that several pages show.

import { plural, t } from "../lib/i18n.js";
import { warningsOf } from "../lib/notices.js";
import { badge } from "./feedback.js";

export const STATUSES = {
  queued: [t("Queued"), "info"],
  running: [t("Running"), "info"],
  done: [t("Done"), "good"],
  incomplete: [t("Incomplete"), "warn"],
  failed: [t("Failed"), "bad"],
  cancelled: [t("Cancelled")],
};

export const OUTCOMES = {
  correct: [t("Correct"), "good", t("The reply passed every check.")],
  answered: [t("Answered"), "good", t("The model replied to the prompt.")],
  wrong: [t("Wrong"), "bad", t("The reply did not pass a check.")],
  unparsed: [t("No answer"), "warn", t("The reply gave no answer that could be read. Arena never guesses.")],
  truncated: [t("Cut off"), "warn", t("The reply hit the token limit before it answered.")],
  refused: [t("Refused"), "warn", t("The provider would not take this question.")],
  failed: [t("No reply"), null, t("The call failed, even after retries.")],
  unchecked: [
    t("Not checked"),
    null,
    t("A check has not been carried out, which is no fault of the model's."),
  ],
};
export const UNSURE = [t("Unsure"), "warn", t("The reply may be right in other words. It earns no credit.")];

export const isActive = (run) => run.status === "queued" || run.status === "running";
export const statusBadge = (status) => badge(...STATUSES[status]);
export const outcomeBadge = (outcome) => badge(...OUTCOMES[outcome]);

export const questions = (n) => plural(n, "{n} question", "{n} questions");
export const sizeOf = ({ subjective, content_size: n }) =>
  subjective ? plural(n, "{n} prompt", "{n} prompts") : questions(n);

export function sourceOf({ source, sample_size: n, imported }) {
  if (imported && source === "run") return t("Imported replies");
  if (source === "people") return n ? plural(n, "{n} person", "{n} people") : t("A person");
  return { run: t("Test run"), judge: t("Judge model"), admin: t("Entered by hand"), clear: t("Cleared") }[
    source
  ];
}

export const STALE = t("The dataset has changed since this was scored. Test it again.");
export const SELF_JUDGED = t("The model judged its own answers, which tends to flatter it.");
export const OWN_TEMPLATE = t("This was scored with a run's own prompt template, not the dataset's.");
export const PROVISIONAL = t("Too few votes, or only one-sided ones, link this model to the rest.");

/** The reasons to doubt a cell's or a run's score. */
export const doubts = (scored) => [
  scored.stale && badge(t("Stale"), "warn", STALE),
  scored.warning && badge(t("Warning"), "warn", warningsOf(scored).join(" ")),
  scored.self_judged && badge(t("Self-judged"), "warn", SELF_JUDGED),
  scored.own_template && badge(t("Own template"), "warn", OWN_TEMPLATE),
];

export const provisionalBadge = (rating) =>
  rating.provisional && badge(t("Provisional"), "warn", PROVISIONAL);

export const modelBadges = (model) => [
  model.baseId && badge(t("Variant")),
  model.is_default && badge(t("Default"), "info"),
  model.is_judge && badge(t("Judge"), "info"),
  model.judge_only && badge(t("Only a judge")),
  !model.api_url && badge(t("No endpoint")),
  model.api_url && !model.approved && badge(t("Awaiting approval"), "warn"),
];

export const datasetBadges = (dataset) => [
  dataset.subjective && badge(t("Subjective"), "info"),
  dataset.hidden && badge(t("Hidden"), null, t("Only its author and admins see the questions.")),
  !dataset.content_size && badge(t("No file yet"), "warn"),
];
