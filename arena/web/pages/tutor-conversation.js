import { action } from "../components/controls.js";
import { notice, progress, waiting } from "../components/feedback.js";
import { composer } from "../components/forms.js";
import { card, crumb, footnote, pageHead, signInFirst } from "../components/layout.js";
import { markdown } from "../components/markdown.js";
import { get, put } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { count, score, signed } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { reload } from "../lib/router.js";
import { session } from "../lib/session.js";

const CRITERIA = [t("Clarity"), t("Specificity"), t("Context"), t("Fit to the task")];
const TOP_MARK = 10;

const mean = (marks) => marks.reduce((sum, mark) => sum + mark) / marks.length;

function feedback({ query_id, query_score: marks, comment }, earlier) {
  if (!marks) {
    const askAgain = () => get(`/feedback/${query_id}/calculate_metrics`).then(reload);
    return notice("warn", h("p", comment), action(t("Ask the judge again"), askAgain, { class: "small" }));
  }
  const previous = earlier.findLast((message) => message.query_score)?.query_score;
  return [
    h(
      "p.headline",
      score(mean(marks)),
      h("small", ` / ${TOP_MARK} `),
      previous &&
        h("small", t("({change} on your last prompt)", { change: signed(mean(marks) - mean(previous)) })),
    ),
    h(
      "div.criteria",
      CRITERIA.map((name, index) => [
        h("span", name),
        progress(marks[index], TOP_MARK, name),
        h("strong", count(marks[index])),
      ]),
    ),
    h("p.plain", comment),
    footnote(t("These marks are one model's opinion.")),
  ];
}

const pane = (title, content) =>
  h("article.pane", h("header.pane-head", title), h("div.stack.close", content));

const turn = (message, earlier) =>
  h(
    "section.round",
    h("p.bubble", message.query_text),
    h(
      "div.panes",
      pane(t("Reply"), markdown(message.response_text)),
      pane(t("Feedback on your prompt"), feedback(message, earlier)),
    ),
  );

export default async function conversationPage({ id }) {
  if (!session.user) return signInFirst(t("Prompt tutor"), t("Sign in to see your conversations."));
  const { title, description, messages } = await get(`/conversations/${id}`);
  const turns = h(
    "div.stack",
    messages.map((message, index) => turn(message, messages.slice(0, index))),
  );
  const chat = composer(t("Write your prompt"), async (text) => {
    const pending = h(
      "section.round",
      h("p.bubble", text),
      waiting(t("The model is replying, and the judge is reading your prompt…")),
    );
    turns.append(pending);
    pending.scrollIntoView({ block: "start" });
    const message = await put(`/conversations/${id}/messages`, { query_text: text }).finally(() =>
      pending.remove(),
    );
    turns.append(turn(message, messages));
    turns.lastChild.scrollIntoView({ block: "start" });
    messages.push(message);
  });
  return [
    crumb("tutor", t("Prompt tutor")),
    pageHead(title),
    card(
      null,
      h("p.plain", description),
      footnote(t("The model never sees this task, so your prompt has to carry it.")),
    ),
    turns,
    h("div.dock", chat),
  ];
}
