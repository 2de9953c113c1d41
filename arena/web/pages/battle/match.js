// A blind battle's state. It outlives the page, and a reload too, so that no conversation is lost before its vote.

import { post, stream } from "../../lib/api.js";
import { t } from "../../lib/i18n.js";
import { session } from "../../lib/session.js";

const KEY = "arena.battle";
const RATINGS = { a: [1, -1], b: [-1, 1], tie: [0, 0], bad: [-1, -1] };

/** Gives the outcome: the models' names, whether it is rated, and the choice. */
export async function castVote(tokens, choice) {
  const ratings = tokens.map((conversationRecordId, side) => ({
    conversationRecordId,
    rating: RATINGS[choice][side],
  }));
  return { ...(await post("/api/rating", { ratings })), choice };
}

/** A round is `{ prompt, replies }`, and each of its two replies `{ text, state, error, wasRefused }`. */
class Match {
  tokens = null;
  rounds = [];
  outcome = null;
  /** Called with a reply as its text grows, and with none after any other change. */
  onChange = () => {};
  #calls = new AbortController();

  constructor(owner, stored) {
    Object.assign(this, stored, { owner });
    for (const reply of this.#latest) {
      if (reply.state === "streaming")
        Object.assign(reply, { state: "failed", error: t("The reply broke off.") });
    }
  }

  get #latest() {
    return this.rounds.at(-1)?.replies ?? [];
  }
  get isStreaming() {
    return this.#latest.some(({ state }) => state === "streaming");
  }
  get isSettled() {
    return this.#latest.every(({ state }) => state === "done");
  }

  get wasRefused() {
    return this.rounds.length > 0 && this.#latest.every((reply) => reply.wasRefused);
  }

  /** Drop a round that neither side took, so that the earlier ones can get their vote. Gives its prompt. */
  takeBack() {
    const { prompt } = this.rounds.pop();
    this.#changed();
    return prompt;
  }

  async send(prompt) {
    this.tokens ??= (await post("/api/chat/initiate")).conversationRecordId;
    this.rounds.push({ prompt, replies: this.tokens.map(() => ({ text: "", state: "streaming" })) });
    for (const side of this.tokens.keys()) this.ask(side);
  }

  async ask(side) {
    const { prompt, replies } = this.rounds.at(-1);
    const reply = Object.assign(replies[side], {
      text: "",
      state: "streaming",
      error: null,
      wasRefused: false,
    });
    const { signal } = this.#calls;
    this.#changed();
    try {
      // The server may have finished a reply that never arrived. With `round`, it does not store that twice.
      const body = {
        conversationRecordId: this.tokens[side],
        round: this.rounds.length,
        message: [{ role: "user", content: prompt }],
      };
      for await (const piece of stream("/api/chat/", body, signal)) {
        reply.text += piece;
        this.onChange(reply);
      }
      reply.state = "done";
    } catch (error) {
      const cause =
        error.status === 502
          ? t("This side gave no reply. The cause is withheld, since it could give the model away.")
          : error.message;
      Object.assign(reply, {
        state: "failed",
        wasRefused: Boolean(error.status),
        error: signal.aborted ? t("You stopped this reply.") : cause,
      });
    }
    this.#changed();
  }

  stop() {
    this.#calls.abort();
    this.#calls = new AbortController();
  }

  async vote(choice) {
    this.outcome = await castVote(this.tokens, choice);
    this.#changed();
  }

  #changed() {
    if (this !== current) return;
    try {
      sessionStorage.setItem(KEY, JSON.stringify(this));
    } catch {
      // Too long to store. An older copy would not match what the server has.
      sessionStorage.removeItem(KEY);
    }
    this.onChange();
  }
}

let current;

export function currentMatch() {
  const owner = session.user.id;
  if (current?.owner !== owner) {
    const stored = JSON.parse(sessionStorage.getItem(KEY));
    current = new Match(owner, stored?.owner === owner ? stored : {});
  }
  return current;
}

export function forgetMatch() {
  current?.stop();
  current = null;
  sessionStorage.removeItem(KEY);
}
