// How to read a dataset's file: its columns to choose from, and the settings that a refusal suggests.

import { upload } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { select } from "../controls.js";
import { failure, waiting } from "../feedback.js";
import { field, fold, input, valuesOf } from "../forms.js";

const TAKES_SEVERAL = ["choices", "distractors"];

const roleNames = (blank) => [
  ["", blank],
  ["question", t("Question")],
  ["prompt", t("Open prompt")],
  ["choices", t("A choice, or all")],
  ["distractors", t("Wrong answers")],
  ["answer", t("Answer")],
  ["passage", t("Passage")],
  ["subject", t("Subject")],
  ["system", t("System prompt")],
  ["example", t("Example reply")],
];

const holds = (references, { name, reference }) =>
  [references ?? []].flat().some((each) => each === name || each === reference);

/** One row for each column. `onChange` gets the roles that differ from `assumed`, as the API takes them. */
function columnChooser(columns, assumed, chosen, onChange) {
  const roleIn = (roles, column) => Object.keys(roles).find((role) => holds(roles[role], column));
  const onchange = ({ target }) => {
    const asking = ["question", "prompt"];
    const rivals = asking.includes(target.value) ? asking : [target.value];
    for (const other of selects)
      if (other !== target && rivals.includes(other.value) && !TAKES_SEVERAL.includes(other.value))
        other.value = "";
    const changed = roleNames().flatMap(([role]) => {
      const picked = columns.filter((_, at) => selects[at].value === role);
      const before = columns.filter((column) => holds(assumed[role], column));
      const isSame = picked.length === before.length && picked.every((each) => before.includes(each));
      if (!role || isSame || (!picked.length && asking.includes(role))) return [];
      const references = picked.map(({ reference }) => reference);
      return [[role, references.length > 1 ? references : (references[0] ?? null)]];
    });
    onChange(Object.fromEntries(changed));
  };
  const selects = columns.map((column) =>
    select(roleNames(Object.keys(assumed).length ? t("Not sent") : t("Detect")), {
      "aria-label": t("Use of {name}", { name: column.name }),
      value: roleIn(chosen, column) ?? roleIn({ ...assumed, ...chosen }, column) ?? "",
      onchange,
    }),
  );
  return h(
    "ul.column-chooser",
    columns.map(({ name, samples }, at) =>
      h("li", h("div", h("code", name), h("small", samples.join(" · "))), selects[at]),
    ),
  );
}

function parsed(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

/** The fold of options. `look` shows the columns of the file, and `forget` is for when that changes. */
export function readingOptions(getFile) {
  const automatic = ["", t("Detect")];
  const mapping = input("columns", {
    class: "code",
    placeholder: '{"question": "Frage", "answer": "Antwort"}',
  });
  const chooser = h("div.slot");
  const suggestions = h("div.slot");
  let looked = null;

  const write = (roles) => (mapping.value = Object.keys(roles).length ? JSON.stringify(roles) : "");

  function show(seen, assumed) {
    if (seen.refusal && (seen.columns.length || seen.remedies.length)) element.open = true;
    fill(chooser, columnChooser(seen.columns, assumed, parsed(mapping.value), write));
    const given = parsed(mapping.value);
    const offer = ({ columns = {}, ...others }) => {
      const onclick = () => {
        write({ ...given, ...columns });
        for (const [name, value] of Object.entries(others))
          element.querySelector(`[name=${name}]`).value = value;
        fill(chooser, columnChooser(seen.columns, assumed, parsed(mapping.value), write));
      };
      const parts = Object.entries({ ...columns, ...others }).map(([name, value]) => `${name}: ${value}`);
      return h("button.small", { type: "button", onclick }, parts.join("; "));
    };
    fill(
      suggestions,
      seen.remedies.length > 0 &&
        h("div.remedies", h("small", t("These settings read the file:")), seen.remedies.map(offer)),
    );
  }

  async function look() {
    const file = (looked = getFile());
    const values = valuesOf(element);
    fill(chooser, waiting(t("Reading the file…")));
    try {
      const seen = await upload("/dataset/inspect", { ...values, file });
      // Roles that were read with a mapping are not what the file gives by itself.
      if (file === looked) show(seen, values.columns ? {} : seen.roles);
    } catch (error) {
      if (file === looked) fill(chooser, error.status !== 400 && failure(error, look));
    }
  }

  function forget() {
    looked = null;
    fill(chooser);
    fill(suggestions);
    if (element.open) look();
  }

  const element = fold(
    t("How to read the file"),
    suggestions,
    chooser,
    field(t("Columns"), mapping, t("JSON, from role to column. Choosing above fills it in.")),
    h(
      "div.pair",
      field(
        t("Answers are given as"),
        select(
          [automatic, ["letter", t("Letters")], ["text", t("The choice's text")], ["index", t("Numbers")]],
          { name: "answer_format" },
        ),
      ),
      field(t("Numbers count from"), select([automatic, [0, "0"], [1, "1"]], { name: "index_base" })),
    ),
    field(t("Encoding"), input("encoding", { placeholder: t("Detect") })),
  );
  element.addEventListener("toggle", () => element.open && !looked && look());
  return Object.assign(element, { look, forget });
}
