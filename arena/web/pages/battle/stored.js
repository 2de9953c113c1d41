// Voting blind on the replies that a dataset's runs have stored.

import { action } from "../../components/controls.js";
import { empty } from "../../components/feedback.js";
import { fold } from "../../components/forms.js";
import { card, crumb, pageHead, signInFirst } from "../../components/layout.js";
import { get, post } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { href, reload } from "../../lib/router.js";
import { session } from "../../lib/session.js";
import { castVote } from "./match.js";
import { ballot, finishedReply, revealed, round } from "./parts.js";

const KEY = "arena.stored-battle";

/** A pair is never offered again, so the one in view is kept through a reload. */
async function currentOffer(datasetId) {
  const key = `${session.user.id} ${datasetId}`;
  const kept = JSON.parse(sessionStorage.getItem(KEY));
  if (kept?.key === key) return kept;
  const offer = { key, ...(await post("/api/chat/initiate", { datasetId })) };
  try {
    sessionStorage.setItem(KEY, JSON.stringify(offer));
  } catch {
    sessionStorage.removeItem(KEY);
  }
  return offer;
}

async function next() {
  sessionStorage.removeItem(KEY);
  await reload();
  scrollTo(0, 0);
}

function voting(offer, ratings, skip) {
  const [rounds, controls] = [h("div.stack"), h("div.slot", { "aria-live": "polite" })];
  const draw = (outcome) =>
    fill(
      rounds,
      [offer, ...offer.follow_ups].map(({ prompt, replies }) =>
        round(prompt, replies.map(finishedReply), outcome),
      ),
    );
  async function vote(choice) {
    const outcome = await castVote(offer.conversationRecordId, choice);
    sessionStorage.removeItem(KEY);
    draw(outcome);
    skip.remove();
    fill(controls, revealed(outcome, next, ratings))
      .querySelector("button")
      .focus();
  }
  const context = offer.context.map(({ role, content }) =>
    h("p.plain", h("span.muted", `${role}: `), content),
  );
  return [
    context.length > 0 && fold(t("What the models were told first"), context),
    draw(),
    h("div.dock", fill(controls, ballot(vote))),
  ];
}

export default async function storedBattlePage({ id }) {
  if (!session.user) return signInFirst(t("Battle"), t("Sign in to battle, so that each vote has a voter."));
  const { name } = await get(`/dataset/retrieve/${id}`);
  const ratings = href(`dataset/${id}`);
  const head = (...actions) => [
    crumb(`dataset/${id}`, name),
    pageHead(
      t("Battle"),
      t("Two unnamed models answered this prompt in their runs. Pick the better reply."),
      actions,
    ),
  ];
  try {
    const offer = await currentOffer(Number(id));
    const skip = action(t("Skip"), next);
    return [head(skip), voting(offer, ratings, skip)];
  } catch (error) {
    if (error.status !== 400) throw error;
    const onward = h("a.button.primary", { href: ratings }, t("See the ratings"));
    return [head(), card(null, empty(t("No pair is left to vote on"), error.message, onward))];
  }
}
