// A dataset's recipe as a form: how its rows are asked, and what a reply must pass.

import { checkKinds, plainType } from "../components/runs/checks.js";
import { byName, checkbox, select } from "../components/controls.js";
import { empty, notice, toast } from "../components/feedback.js";
import { field, fold, form, textarea, valuesOf } from "../components/forms.js";
import { card, crumb, pageHead, signInFirst } from "../components/layout.js";
import { get, list, post, put } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { go, href } from "../lib/router.js";
import { session } from "../lib/session.js";
import { checksEditor } from "./recipe/checks.js";
import { promptPreview } from "./recipe/preview.js";
import { trialCard } from "./recipe/trial.js";

// The placeholders that every file has, each with the part of a row that fills it.
const PARTS = new Map(
  Object.entries({
    question: "question",
    choices: "choices",
    letters: "choices",
    passage: "passage",
    subject: "subject",
  }),
);

function promptFields(recipe, placeholders) {
  const onfocus = ({ target }) => (box = target);
  const system = textarea("system", { value: recipe.system, onfocus });
  const template = textarea("template", {
    class: "code",
    rows: 4,
    value: recipe.template,
    placeholder: "{question}",
    onfocus,
  });
  let box = template;
  const insert = (text) => {
    box.setRangeText(text, box.selectionStart, box.selectionEnd, "end");
    box.focus();
    box.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const chip = (name) =>
    h("button.small.code", { type: "button", onclick: () => insert(`{${name}}`) }, `{${name}}`);
  return [
    field(t("System prompt"), system, t("Who the model is and how it should behave. It may be empty.")),
    field(
      t("Prompt template"),
      template,
      t("A name in braces is filled in from each row. Empty: the question alone."),
    ),
    h(
      "div.row",
      { role: "group", "aria-label": t("Insert") },
      h("small", t("Insert")),
      placeholders.map(chip),
    ),
  ];
}

function judgeFields(recipe, models) {
  const marked = models.find((model) => model.is_judge);
  const usual = marked ? t("The usual one, {name}", { name: marked.name }) : t("None is marked yet");
  return [
    field(t("Judge"), select([["", usual], ...byName(models)], { name: "judgeId", value: recipe.judgeId })),
    checkbox(
      t("Ask the judge where the rules are unsure"),
      { name: "unsure", checked: recipe.unsure === "judge" },
      t("Only those replies cost a judge's call. Otherwise they earn no credit."),
    ),
  ];
}

export default async function recipePage({ id, query, signal }) {
  const title = t("Prompt and checks");
  if (!session.user) return signInFirst(title, t("Sign in to change a dataset."));
  const dataset = await get(`/dataset/retrieve/${id}`);
  if (!session.manages(dataset.author))
    return [pageHead(title), card(null, empty(t("Only its author and admins can change this dataset.")))];
  const [stored, { items, assumed }, kinds, registered, { data: cells }] = await Promise.all([
    get(`/dataset/recipe/${id}`),
    get(`/dataset/preview/${id}`),
    checkKinds(),
    list("/testing/list"),
    post("/ranking/list_selected_credit", { datasetId: id }),
  ]);
  const models = registered.filter((model) => model.api_url);
  const start = { ...stored, ...(query.suggested && stored.suggested_recipe) };
  const checks = structuredClone(start.checks);
  const recipe = () => {
    const { unsure, ...values } = valuesOf(element);
    // A text area rewrites line ends, which would make an untouched prompt a new one.
    for (const name of ["system", "template", "rubric"])
      if (values[name] === start[name]?.replace(/\r\n?/g, "\n")) values[name] = start[name];
    return { ...values, unsure: unsure ? "judge" : null, checks };
  };
  async function onSubmit() {
    await put(`/dataset/recipe/${id}`, recipe());
    toast(t("The prompt and checks are saved."));
    go(`dataset/${id}`);
  }

  const placeholders = stored.placeholders.filter(
    (name) => !PARTS.has(name) || items.some((item) => item[PARTS.get(name)].length),
  );
  const asked = assumed.columns?.question ?? assumed.columns?.prompt;
  const columns = [...new Set([start.answer, ...stored.placeholders])].filter(
    (name) => name && !PARTS.has(name) && name !== asked,
  );
  const rubric = field(
    t("Rubric"),
    textarea("rubric", { rows: 4, value: start.rubric }),
    t(
      "With no check, the judge scores each reply from 0 to 100 by this. Empty: correctness, completeness and clarity.",
    ),
  );
  const showRubric = (shown) => (rubric.hidden = !shown.subjective && !shown.rubric);
  const judging = fold(
    t("Who judges"),
    judgeFields(
      start,
      registered.filter((model) => model.api_url || model.id === start.judgeId),
    ),
  );
  judging.open = Boolean(
    query.judge ||
    start.subjective ||
    start.judgeId ||
    start.unsure ||
    checks.some(({ type }) => kinds.get(plainType(type)).judged),
  );
  const element = form(
    { submit: t("Save"), onSubmit, beside: h("a.button", { href: href(`dataset/${id}`) }, t("Cancel")) },
    h("h2", t("Prompt")),
    promptFields(start, placeholders),
    h("div", h("h2", t("Checks")), h("small", t("A reply is correct when it passes all of them."))),
    checksEditor(checks, kinds),
    rubric,
    h(
      "div.folds",
      judging,
      columns.length > 0 &&
        fold(
          t("Right answers"),
          field(
            t("The column that holds them"),
            select([["", t("As the file was read")], ...columns.map((name) => [name, name])], {
              name: "answer",
              value: start.answer,
            }),
          ),
        ),
    ),
    cells.some((cell) => cell.credit != null && !cell.stale) &&
      notice(
        "info",
        t(
          "A change makes this dataset's scores stale. If the prompt stays the same, they can be scored again from the stored replies.",
        ),
      ),
  );
  const preview = promptPreview({ id, shown: stored, kinds, recipe, onShown: showRubric });
  element.addEventListener("input", preview.refresh);
  showRubric(stored);
  if (query.suggested) preview.refresh();
  return [
    crumb(`dataset/${id}`, dataset.name),
    pageHead(
      title,
      t("The dataset's recipe: how each row is asked, and what a good reply is. Try it before you spend."),
    ),
    h(
      "div.recipe",
      card(null, element),
      h(
        "div.stack",
        preview.element,
        trialCard({ datasetId: id, models: models.filter((model) => !model.judge_only), recipe, signal }),
      ),
    ),
  ];
}
