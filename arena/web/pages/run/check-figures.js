// The summaries of the checks for instructions, tool calls and code.

import { figure } from "../../components/charts/intervals.js";
import { card, facts, footnote } from "../../components/layout.js";
import { h } from "../../lib/dom.js";
import { count, range, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { sharesPlot, worstFirst } from "./figures.js";

const READINGS = {
  prompt_strict: t("Replies, strictly"),
  prompt_loose: t("Replies, loosely"),
  instruction_strict: t("Instructions, strictly"),
  instruction_loose: t("Instructions, loosely"),
};
const FAULTS = {
  no_call: t("No call"),
  unwanted_call: t("A call where none was due"),
  wrong_count: t("Too many or too few calls"),
  wrong_tool: t("Wrong tool"),
  wrong_arguments: t("Wrong arguments"),
  no_reply: t("No reply"),
};
const ENDINGS = {
  passed: t("Passed the tests"),
  failed: t("Failed a test"),
  limit: t("Ran into a limit"),
  no_code: t("No code"),
};

function kindName({ kind }) {
  const [group, name] = kind.split(":");
  return [name, h("small", group)];
}

function instructionsCard(found) {
  const share = ({ credit, interval }) => figure(score(credit), range(interval));
  return card(
    t("Instructions followed"),
    h(
      "div.stack",
      facts(...Object.entries(READINGS).map(([name, label]) => [label, share(found[name])])),
      sharesPlot(worstFirst(found.kinds), t("Kind"), kindName, t("Instructions")),
    ),
    footnote(t("The loose reading forgives a first line, a last line and Markdown's stars.")),
  );
}

function toolCallsCard({ faults, tools }) {
  const name = ({ tool }) => tool ?? h("em", t("No tool"));
  if (!faults.length && !tools.length) return null;
  return card(
    t("Tool calls"),
    h(
      "div.stack",
      faults.length > 0 && facts(...faults.map((row) => [FAULTS[row.fault], count(row.count)])),
      tools.length > 0 && sharesPlot(worstFirst(tools), t("Tool expected"), name, t("Replies")),
    ),
  );
}

const testsCard = (endings) =>
  card(t("Code"), facts(...Object.entries(ENDINGS).map(([name, label]) => [label, count(endings[name])])));

export const checkFigures = ({ instructions, tool_calls, tests }) => [
  instructions && instructionsCard(instructions),
  tool_calls && toolCallsCard(tool_calls),
  tests && testsCard(tests),
];
