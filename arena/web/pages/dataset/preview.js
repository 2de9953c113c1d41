// A dataset's first rows, and how its file was read.

import { abridged } from "../../components/controls.js";
import { notice } from "../../components/feedback.js";
import { icon } from "../../components/icons.js";
import { facts } from "../../components/layout.js";
import { get } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { subjectName } from "../../lib/format.js";
import { plural, t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";

const FIRST_ITEMS = 4;
const FIRST_WARNINGS = 5;
const ROLES = {
  question: t("question"),
  prompt: t("prompt"),
  passage: t("passage"),
  choices: t("choices"),
  answer: t("answer"),
  example: t("reference"),
  subject: t("subject"),
};

function previewItem({ question, passage, choices, answers, subject, example }) {
  const choice = (text, index) => {
    const letter = String.fromCharCode(65 + index);
    const isRight = answers.includes(letter);
    return h(
      "li",
      { class: isRight && "right" },
      h("strong", letter),
      h("span", text),
      isRight && [icon("check"), h("span.unseen", t("Correct"))],
    );
  };
  return h(
    "li.sample",
    subject && h("small", subjectName(subject)),
    passage && h("p.clamp.muted", passage),
    h("p.plain", question),
    choices.length
      ? h("ul.choices", choices.map(choice))
      : answers.length > 0 && h("ul.choices", h("li.right", h("strong", t("Expected")), answers.join(" / "))),
    example &&
      !answers.includes(example) &&
      h("p.clamp.muted", h("strong", t("Reference answer")), " ", example),
  );
}

function howItWasRead({ format, encoding, columns, ignored_columns: ignored, index_base, files }) {
  const roles = Object.entries(columns ?? {}).map(
    ([role, column]) => `${ROLES[role] ?? role} ← ${[column].flat().join(", ")}`,
  );
  return facts(
    [t("Format"), format?.toUpperCase()],
    [t("Encoding"), encoding],
    [t("Files"), files && Object.keys(files).length],
    [
      t("Columns"),
      roles.length > 0 &&
        h(
          "span.badges",
          roles.map((role) => h("code", role)),
        ),
    ],
    [t("Other columns"), ignored?.join(", ")],
    [t("Numbers count from"), index_base],
  );
}

export async function preview(id) {
  const reply = await get(`/dataset/preview/${id}`);
  const { items, assumed } = reply;
  const warnings = warningsOf(reply);
  return h(
    "div.stack",
    warnings.length > 0 &&
      notice(
        "warn",
        h(
          "p",
          h("strong", plural(warnings.length, "{n} warning about this file", "{n} warnings about this file")),
        ),
        abridged(warnings, FIRST_WARNINGS, (shown) =>
          h(
            "ul",
            shown.map((warning) => h("li", warning)),
          ),
        ),
      ),
    howItWasRead(assumed),
    abridged(items, FIRST_ITEMS, (shown) => h("ol.samples", shown.map(previewItem))),
  );
}
