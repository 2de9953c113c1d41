// One question of a run: its prompt, its reply, and why that passed or failed.

import { dotted, fill, h } from "../../lib/dom.js";
import { latency, score, subjectName } from "../../lib/format.js";
import { plural, t } from "../../lib/i18n.js";
import { asText } from "./checks.js";
import { badge, notice } from "../feedback.js";
import { fold } from "../forms.js";
import { outcomeBadge, OUTCOMES, UNSURE } from "../labels.js";
import { markdown } from "../markdown.js";
import { messageList, part, verbatim } from "./messages.js";

// A longer answer has no room beside the question, and is shown whole below it.
const SHORT_ANSWER = 28;

const isEssay = (item) => item.kind === "open" && item.checks.every(({ type }) => type === "score");
const expectedOf = (item, between) => item.expected.join(item.choices.length ? "" : between);

const firstFault = (item) => item.checks.find(({ passed }) => !passed);

/** Whether two short answers, side by side, tell why the reply passed or failed. */
function showsAnswers(item) {
  const [answer, expected, fault] = [item.answer ?? "", expectedOf(item, " / "), firstFault(item)];
  if (!expected || Math.max(answer.length, expected.length) > SHORT_ANSWER) return false;
  return item.answer == null ? item.outcome === "unparsed" : !fault || fault === item.checks[0];
}

function indented(text) {
  try {
    // A long number would lose digits on the way.
    return /^[[{]/.test(text) && !/\d{15}/.test(text) ? JSON.stringify(JSON.parse(text), null, 2) : text;
  } catch {
    return text;
  }
}

function verdictLine({ name, passed, unsure, reason }) {
  const [text, tone] = unsure
    ? UNSURE
    : passed == null
      ? [t("Not checked"), "warn"]
      : passed
        ? [t("Passed"), "good"]
        : [t("Not passed"), "bad"];
  return h("li", badge(text, tone), h("span", h("strong", name), " ", reason));
}

function trace(item) {
  // A checked reply is shown letter for letter, since that is what its answer was read from.
  const reply = (text) => (isEssay(item) ? part(t("Reply"), markdown(text)) : verbatim(t("Reply"), text));
  const earlier = item.messages.slice(0, -1);
  const calls = item.tool_calls.map((call) => `${call.name}(${asText(call.arguments)})`);
  const isExplained = !isEssay(item) && item.checks.length > 0;
  const isSystemAlone = earlier.length === 1 && earlier[0].role === "system";
  return [
    isExplained && h("ul.verdicts", item.checks.map(verdictLine)),
    item.expected.length > 0 &&
      !showsAnswers(item) &&
      h(
        "div.pair",
        verbatim(t("Expected"), indented(expectedOf(item, "\n"))),
        item.answer != null && verbatim(t("Model's answer"), indented(item.answer)),
      ),
    isSystemAlone
      ? fold(t("System prompt"), h("pre", earlier[0].content))
      : earlier.length > 0 &&
        fold(plural(earlier.length, "{n} earlier message", "{n} earlier messages"), messageList(earlier)),
    h(
      "div",
      { class: isEssay(item) ? "stack" : "pair" },
      !(isEssay(item) && item.prompt === item.question) && verbatim(t("Prompt"), item.prompt),
      item.reply != null && reply(item.reply),
    ),
    item.later_replies.map((text, turn) => [verbatim(t("Prompt"), item.follow_ups[turn]), reply(text)]),
    calls.length > 0 && verbatim(t("Tool calls"), calls.join("\n")),
    item.reasoning && fold(t("Reasoning"), h("pre", item.reasoning)),
    item.example &&
      !item.expected.includes(item.example) &&
      fold(t("Reference answer"), h("pre", item.example)),
    !isExplained && item.judge_reason && part(t("The judge's reason"), h("p.plain", item.judge_reason)),
    item.error && notice("warn", item.error),
    h(
      "p.footnote",
      dotted(
        !isExplained && item.outcome !== "answered" && OUTCOMES[item.outcome][2],
        item.reused && t("Reused from an earlier run"),
        item.served_model,
        item.latency != null && latency(item.latency),
        item.output_tokens != null && plural(item.output_tokens, "{n} token out", "{n} tokens out"),
      ),
    ),
  ];
}

function gist(item) {
  const pair = (label, value) => h("span", h("span.muted", label), " ", h("strong", value));
  if (isEssay(item)) return item.judge_score != null && pair(t("Judge"), score(item.judge_score));
  if (showsAnswers(item))
    return [pair(t("Model's answer"), item.answer ?? "–"), pair(t("Expected"), expectedOf(item, " / "))];
  const fault = firstFault(item);
  if (fault?.type !== "fields" || !fault.detail || item.answer == null)
    return fault && h("span.muted.clamp", fault.reason);
  const wrong = Object.keys(fault.detail).filter((field) => !fault.detail[field]);
  return h("span.clamp", pair(t("Wrong fields"), wrong.join(", ")));
}

/** `hasRepeats` tells apart the replies to one question. */
export function replyEntry(item, hasRepeats) {
  const body = h("div.stack.item-body");
  const ontoggle = () => body.firstChild || fill(body, trace(item));
  const about = dotted(
    `#${item.position + 1}`,
    hasRepeats && t("Repeat {n}", { n: item.repeat + 1 }),
    item.subject && subjectName(item.subject),
  );
  return h(
    "details.item",
    { ontoggle, open: isEssay(item), class: isEssay(item) && "essay" },
    h(
      "summary",
      item.unsure ? badge(...UNSURE) : outcomeBadge(item.outcome),
      h("span.item-question", h("span", item.question), h("small", about)),
      h("span.item-verdict", gist(item)),
    ),
    body,
  );
}
