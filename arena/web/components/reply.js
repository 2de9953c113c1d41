// One question of a run: its prompt, its reply, and why that passed or failed.

import { dotted, fill, h } from "../lib/dom.js";
import { latency, score, subjectName } from "../lib/format.js";
import { plural, t } from "../lib/i18n.js";
import { asText } from "./checks.js";
import { badge, notice } from "./feedback.js";
import { fold } from "./forms.js";
import { outcomeBadge, OUTCOMES, UNSURE } from "./labels.js";
import { markdown } from "./markdown.js";
import { messageList, part, verbatim } from "./messages.js";

// A longer answer has no room beside the question, and is shown whole below it.
const SHORT_ANSWER = 28;

const isEssay = (item) => item.kind === "open" && item.checks.every(({ type }) => type === "score");
const expectedOf = (item, between) => item.expected.join(item.choices.length ? "" : between);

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
  return [
    earlier.length > 0 &&
      fold(plural(earlier.length, "{n} earlier message", "{n} earlier messages"), messageList(earlier)),
    h(
      "div",
      { class: isEssay(item) ? "stack" : "pair" },
      !(isEssay(item) && item.prompt === item.question) && verbatim(t("Prompt"), item.prompt),
      item.reply != null && reply(item.reply),
    ),
    item.later_replies.map((text, turn) => [verbatim(t("Prompt"), item.follow_ups[turn]), reply(text)]),
    calls.length > 0 && verbatim(t("Tool calls"), calls.join("\n")),
    item.expected.length > 0 &&
      h(
        "div.pair",
        verbatim(t("Expected"), indented(expectedOf(item, "\n"))),
        item.answer != null && verbatim(t("Model's answer"), indented(item.answer)),
      ),
    isExplained && h("ul.verdicts", item.checks.map(verdictLine)),
    item.reasoning && fold(t("Reasoning"), h("pre", item.reasoning)),
    item.example &&
      !item.expected.includes(item.example) &&
      fold(t("Reference answer"), h("pre", item.example)),
    !isExplained && item.judge_reason && part(t("The judge's reason"), h("p.plain", item.judge_reason)),
    item.error && notice("warn", item.error),
    h(
      "p.footnote",
      dotted(
        !isExplained && OUTCOMES[item.outcome][2],
        item.reused && t("Reused from an earlier run"),
        item.served_model,
        item.latency != null && latency(item.latency),
        item.output_tokens != null && plural(item.output_tokens, "{n} token out", "{n} tokens out"),
      ),
    ),
  ];
}

/** The answers where they are short; else the reason for a failure. */
function gist(item) {
  const pair = (label, value) => h("span", h("span.muted", label), " ", h("strong", value));
  if (isEssay(item)) return item.judge_score != null && pair(t("Judge"), score(item.judge_score));
  const [answer, expected] = [item.answer ?? "–", expectedOf(item, " / ")];
  const fault = item.checks.find(({ passed }) => !passed);
  const isShort = expected && Math.max(answer.length, expected.length) <= SHORT_ANSWER;
  const isAboutTheAnswer = item.checks.length < 2 || !fault || fault === item.checks[0];
  if (isShort && isAboutTheAnswer && (item.answer != null || item.outcome !== "correct"))
    return [pair(t("Model's answer"), answer), pair(t("Expected"), expected)];
  return fault && h("span.muted.clamp", fault.reason);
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
