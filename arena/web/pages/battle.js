import { action } from "../components/controls.js";
import { badge, empty, failure, notice, waiting } from "../components/feedback.js";
import { composer } from "../components/forms.js";
import { card, modelLink, pageHead, signInFirst } from "../components/layout.js";
import { markdown } from "../components/markdown.js";
import { list } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { href, reload } from "../lib/router.js";
import { session } from "../lib/session.js";
import { currentMatch, forgetMatch } from "./battle/match.js";

const SIDES = [
  ["a", t("Model A")],
  ["b", t("Model B")],
];
const VOTES = [
  ["a", t("A is better")],
  ["tie", t("Tie")],
  ["bad", t("Both are bad")],
  ["b", t("B is better")],
];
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

function sideHead({ outcome }, side) {
  const [key, label] = SIDES[side];
  return h(
    "header.pane-head",
    h("span.side-mark", { "aria-hidden": true }, key.toUpperCase()),
    outcome ? h("strong", modelLink(outcome.llmIds[side], outcome.models[side])) : label,
    outcome?.choice === key && badge(t("Your pick"), "good"),
  );
}

const pane = (match, side, content) =>
  h(
    "article.pane",
    { class: `side-${SIDES[side][0]}`, "aria-label": SIDES[side][1] },
    sideHead(match, side),
    content,
  );

function replyContent(match, side, { text, state, error }) {
  if (state === "done") return text.trim() ? markdown(text) : h("em.muted", t("Empty"));
  if (state === "streaming") return text ? h("div.prose.plain.streaming", text) : waiting(t("Thinking…"));
  return [text && h("div.prose.plain.muted", text), failure({ message: error }, () => match.ask(side))];
}

function revealed({
  outcome: {
    models: [a, b],
    rated,
  },
}) {
  return h(
    "div.stack",
    notice(
      rated ? "good" : "warn",
      h("p", h("strong", t("A was {a}, and B was {b}.", { a, b }))),
      h(
        "p",
        rated
          ? t("Your vote is recorded.")
          : t("A model gave away its name, so this vote is kept but not rated."),
      ),
    ),
    h(
      "div.row.centred",
      action(t("Next battle"), startAnother, { class: "primary" }),
      h("a.button", { href: href("") }, t("See the ratings")),
    ),
  );
}

function arena(match, signal) {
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

  const round = ({ prompt, replies }) =>
    h(
      "section.round",
      h("p.bubble", prompt),
      h(
        "div.panes",
        replies.map((reply, side) => pane(match, side, body(reply, side))),
      ),
    );

  function opening() {
    const starter = (text) => h("button.small", { onclick: () => offer(text) }, text);
    return [
      h(
        "div.panes.opening",
        SIDES.map((_, side) =>
          pane(match, side, h("p.mystery", t("Drawn at random, and named once you vote."))),
        ),
      ),
      h("div.row.centred.starters", STARTERS.map(starter)),
    ];
  }

  function ballot() {
    const vote = (choice) => async () => {
      buttons.disabled = true;
      await match.vote(choice).finally(() => (buttons.disabled = false));
      controls.querySelector("button")?.focus();
    };
    const buttons = h(
      "fieldset.ballot",
      { disabled: !match.isSettled, "aria-label": t("Your vote") },
      VOTES.map(([choice, label]) => action(label, vote(choice), { class: `side-${choice}` })),
    );
    return buttons;
  }

  function nextStep() {
    const lone = (label, onclick) => h("div.row.centred", h("button", { onclick }, label));
    if (match.outcome) return revealed(match);
    if (match.isStreaming) return lone(t("Stop"), () => match.stop());
    if (match.wasRefused) return lone(t("Take back this prompt"), () => offer(match.takeBack()));
    return ballot();
  }

  function draw() {
    const hasBegun = match.rounds.length > 0;
    fill(rounds, hasBegun ? match.rounds.map(round) : opening());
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
      restart,
    ),
    rounds,
    h("div.dock", controls, chat),
  ];
}

export default async function battlePage({ signal }) {
  if (!session.user) return signInFirst(t("Battle"), t("Sign in to battle, so that each vote has a voter."));
  const match = currentMatch();
  const contenders = (await list("/testing/list")).filter((model) => model.approved && model.api_url);
  if (contenders.length >= 2 || match.rounds.length) return signal.aborted ? null : arena(match, signal);
  const why = t("Both must be approved and have an endpoint. So far: {n}.", { n: contenders.length });
  return [
    pageHead(t("Battle")),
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
