// The list of checks in the recipe's form, built from the server's description of each.

import { asText, isNegated, NEGATION, plainType } from "../../components/runs/checks.js";
import { checkbox, select } from "../../components/controls.js";
import { openDialog } from "../../components/dialog.js";
import { badge, notice } from "../../components/feedback.js";
import { field, fold } from "../../components/forms.js";
import { icon } from "../../components/icons.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { session } from "../../lib/session.js";

const NAME = { name: "name", form: "text", description: t("A name for it in a run's summary.") };

/** What is not JSON goes as it is, and the server says what is wrong with it. */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function rangeField(label, value, set) {
  const bounds = typeof value === "object" ? { ...value } : { min: value, max: value };
  const end = (name, text) => {
    const oninput = ({ target }) => {
      bounds[name] = target.value === "" ? undefined : Number(target.value);
      set({ ...bounds });
    };
    return field(text, h("input", { type: "number", min: 0, value: bounds[name], oninput }));
  };
  return h(
    "div.pair",
    { role: "group", "aria-label": label },
    end("min", t("At least")),
    end("max", t("At most")),
  );
}

/** A setting that nobody touches stays exactly as it was stored. */
function settingField(check, { name, form, description, required }) {
  const value = check[name];
  const set = (to) => (to === "" || to === false ? delete check[name] : (check[name] = to));
  const [, label, hint] = description.match(/^(.*?)(?:\.\s+|。|\.?$)(.*)$/s);
  if (form === "range") return rangeField(label, value, set);
  if (form === "boolean")
    return checkbox(label, { checked: Boolean(value), oninput: ({ target }) => set(target.checked) }, hint);
  const isJson = form === "json" || (form !== "list" && typeof value === "object");
  const read = (text) => {
    if (form === "list") return text.split("\n").filter((line) => line.trim());
    return isJson || form === "number" ? parsed(text) : text;
  };
  const shown = value == null ? "" : form === "list" ? [value].flat().join("\n") : asText(value);
  const oninput = ({ target }) => set(target.value.trim() && read(target.value));
  const control =
    form === "number" || (form === "text" && !shown.includes("\n"))
      ? h("input", { type: form, min: 0, step: "any", value: shown, required, oninput })
      : h("textarea", { rows: 2, class: isJson && "code", value: shown, required, oninput });
  return field(label, control, form === "list" ? `${t("One on each line.")} ${hint}` : hint);
}

function checkEditor(check, kinds, onRemove) {
  const kind = kinds.get(plainType(check.type));
  const onchange = ({ target }) => (check.type = target.value + kind.type);
  const ways = [
    ["", t("Passes when")],
    [NEGATION, t("Fails when")],
  ];
  const [first, ...others] = kind.settings.map((setting) => settingField(check, setting));
  const more = fold(t("More settings"), others, settingField(check, NAME));
  more.open = [...kind.settings.slice(1), NAME].some(({ name }) => name in check);
  return h(
    "li.stack.close",
    h(
      "div.check-head",
      select(ways, {
        value: isNegated(check.type) ? NEGATION : "",
        "aria-label": t("Passes or fails"),
        oninput: onchange,
      }),
      h("span", kind.description, " ", h("code.muted", kind.type)),
      h(
        "button.quiet.small",
        { type: "button", "aria-label": t("Remove {name}", { name: kind.type }), onclick: onRemove },
        icon("close"),
      ),
    ),
    kind.obstacle && notice("warn", kind.obstacle),
    first,
    more,
  );
}

function chooseKind(kinds, onChoose) {
  const offered = [...kinds.values()].filter((kind) => session.isAdmin || !kind.admins_only);
  openDialog(t("Add a check"), (close) => {
    const choice = ({ type, description, judged }) => {
      const onclick = () => {
        close();
        onChoose(type);
      };
      return h(
        "button.quiet",
        { onclick },
        h("span", description, " ", judged && badge(t("Calls the judge"), "info")),
        h("code", type),
      );
    };
    return [h("p.muted", t("A reply passes when…")), h("div.check-kinds", offered.map(choice))];
  });
}

/** Edits `checks` in place. Adding and removing send an `input` event, as typing does. */
export function checksEditor(checks, kinds) {
  const entries = h("ol.check-editors");
  const changed = () => entries.dispatchEvent(new Event("input", { bubbles: true }));
  function append(check) {
    const entry = checkEditor(check, kinds, () => {
      checks.splice(checks.indexOf(check), 1);
      entry.remove();
      adder.focus();
      changed();
    });
    entries.append(entry);
    return entry;
  }
  function add(type) {
    checks.push({ type });
    append(checks.at(-1)).querySelector("input, textarea").focus();
    changed();
  }
  const adder = h(
    "button",
    { type: "button", onclick: () => chooseKind(kinds, add) },
    icon("plus"),
    t("Add a check"),
  );
  checks.forEach(append);
  return [entries, h("div.row", adder)];
}
