import { action, byName, select } from "../components/controls.js";
import { empty, failure, waiting } from "../components/feedback.js";
import { composer } from "../components/forms.js";
import { card, pageHead, signInFirst } from "../components/layout.js";
import { list } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { go, href, reload } from "../lib/router.js";
import { session } from "../lib/session.js";
import { currentMatch, forgetMatch } from "./battle/match.js";
import { ballot, finishedReply, pane, revealed, round } from "./battle/parts.js";

const STARTERS = [
  t("Explain a confidence interval to a ten-year-old."),
  t("Write a Python function that merges overlapping intervals."),
  t("Draft a short, polite email that declines a meeting."),
];

async function startAnother() {
  forgetMatch();
  await reload();
  document.querySelector(".composer textarea")?.focus();
}

function replyContent(match, side, { text, state, error }) {
  if (state === "done") return finishedReply(text);
  if (state === "streaming") return text ? h("div.prose.plain.streaming", text) : waiting(t("Thinking…"));
  return [text && h("div.prose.plain.muted", text), failure({ message: error }, () => match.ask(side))];
}

/** Leads to voting on a dataset's stored replies. */
function storedChoice(datasets) {
  const choices = [["", t("Vote on stored replies…")], ...byName(datasets)];
  const onchange = ({ target }) => go(`battle/${target.value}`);
  return datasets.length > 0 && select(choices, { "aria-label": t("Vote on stored replies…"), onchange });
}

function arena(match, stored, signal) {
  const [rounds, controls, restart] = [h("div.stack"), h("div.slot", { "aria-live": "polite" }), h("span")];
  const chat = composer(t("Ask both models anything"), async (prompt) => {
    await match.send(prompt);
    rounds.lastChild.scrollIntoView({ block: "start" });
  });
  const offer = (prompt) => Object.assign(chat.box, { value: prompt }).focus();
  const bodies = new WeakMap();

  /** A finished reply keeps its element, so that it is rendered once. */
  function body(reply, side) {
    const drawn = bodies.get(reply) ?? { element: h("div.stack") };
    if (drawn.state !== "done") fill(drawn.element, replyContent(match, side, reply));
    bodies.set(reply, { ...drawn, state: reply.state, side });
    return drawn.element;
  }

  const shownRound = ({ prompt, replies }) => round(prompt, replies.map(body), match.outcome);

  function opening() {
    const starter = (text) => h("button.small", { onclick: () => offer(text) }, text);
    return [
      h(
        "div.panes.opening",
        [0, 1].map((side) => pane(h("p.mystery", t("Drawn at random, and named once you vote.")), side)),
      ),
      h("div.row.centred.starters", STARTERS.map(starter)),
    ];
  }

  async function vote(choice) {
    await match.vote(choice);
    controls.querySelector("button")?.focus();
  }

  function nextStep() {
    const lone = (label, onclick) => h("div.row.centred", h("button", { onclick }, label));
    if (match.outcome) return revealed(match.outcome, startAnother, href(""));
    if (match.isStreaming) return lone(t("Stop"), () => match.stop());
    if (match.wasRefused) return lone(t("Take back this prompt"), () => offer(match.takeBack()));
    return ballot(vote, !match.isSettled);
  }

  function draw() {
    const hasBegun = match.rounds.length > 0;
    fill(rounds, hasBegun ? match.rounds.map(shownRound) : opening());
    fill(controls, hasBegun && nextStep());
    fill(restart, hasBegun && !match.outcome && action(t("New battle"), startAnother));
    chat.hidden = Boolean(match.outcome);
    chat.button.disabled = !match.isSettled;
  }

  match.onChange = (reply) => {
    if (signal.aborted) return;
    if (reply) body(reply, bodies.get(reply).side);
    else draw();
  };
  draw();
  return [
    pageHead(
      t("Battle"),
      t("Two unnamed models answer side by side. Talk for as many turns as you like, then vote."),
      stored,
      restart,
    ),
    rounds,
    h("div.dock", controls, chat),
  ];
}

export default async function battlePage({ signal }) {
  if (!session.user) return signInFirst(t("Battle"), t("Sign in to battle, so that each vote has a voter."));
  const match = currentMatch();
  const [models, datasets] = await Promise.all([list("/testing/list"), list("/dataset/list")]);
  const contenders = models.filter((model) => model.approved && model.api_url && !model.judge_only);
  const isReadable = ({ hidden, author }) => !hidden || session.manages(author);
  const stored = storedChoice(datasets.filter((dataset) => dataset.content_size && isReadable(dataset)));
  if (contenders.length >= 2 || match.rounds.length)
    return signal.aborted ? null : arena(match, stored, signal);
  const why = t("Both must be approved and have an endpoint. So far: {n}.", { n: contenders.length });
  return [
    pageHead(t("Battle"), null, stored),
    card(
      null,
      empty(
        t("A battle needs two models"),
        why,
        h("a.button.primary", { href: href("models/new") }, t("Add a model")),
      ),
    ),
  ];
}
