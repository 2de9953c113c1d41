import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { toast } from "./feedback.js";

/** Run `work` with a spinner on the button. It is not `disabled`, which would drop the keyboard's focus. */
export async function whileBusy(button, work) {
  if (button.hasAttribute("aria-busy")) return;
  button.setAttribute("aria-busy", "true");
  try {
    await work();
  } finally {
    button.removeAttribute("aria-busy");
  }
}

/** A button that shows its wait, and the cause if it fails. */
export function action(label, work, properties = {}) {
  const onclick = () => whileBusy(button, work).catch((error) => toast(error.message, "bad"));
  const button = h("button", { type: "button", onclick, ...properties }, label);
  return button;
}

/** One choice of a few. `options` is a list of `[value, label]`. */
export function segmented(label, options, chosen, onChoose) {
  const group = h("div.segmented", { role: "group", "aria-label": label });
  const draw = (current) =>
    fill(
      group,
      options.map(([value, text]) => {
        const onclick = () => {
          draw(value);
          onChoose(value);
        };
        return h("button", { type: "button", "aria-pressed": value === current, onclick }, text);
      }),
    );
  return draw(chosen);
}

export function select(options, properties) {
  const isOffered = options.some(([value]) => String(value) === String(properties.value));
  const choices = options.map(([value, label]) => h("option", { value }, label));
  return h("select", { ...properties, value: isOffered ? properties.value : null }, choices);
}

export const byName = (rows) => rows.map(({ id, name }) => [id, name]);

export const checkbox = (label, properties, hint) =>
  h(
    "label.check",
    h("input", { type: "checkbox", ...properties }),
    h("span", label, hint && h("small", hint)),
  );

export const searchBox = (label, onSearch) =>
  h("input.search", {
    type: "search",
    placeholder: label,
    "aria-label": label,
    oninput: ({ target }) => onSearch(target.value.trim().toLowerCase()),
  });

/** `reply` is a page from the API. */
export function pager({ page, page_size: size, total }, onTurn) {
  if (total <= size && page === 1) return null;
  const turn = (label, to, disabled) => h("button.small", { disabled, onclick: () => onTurn(to) }, label);
  const shown = { first: Math.min((page - 1) * size + 1, total), last: Math.min(page * size, total), total };
  return h(
    "div.pager",
    h("span.muted", t("{first}–{last} of {total}", shown)),
    turn(t("Previous"), page - 1, page === 1),
    turn(t("Next"), page + 1, page * size >= total),
  );
}

/** Draw the first `limit` rows, with a button for the rest. */
export function abridged(rows, limit, draw) {
  const element = h("div");
  const show = (all) => {
    const label = all ? t("Show fewer") : t("Show all {n}", { n: rows.length });
    const toggle = h("button.quiet.show-all", { "data-key": "all", onclick: () => show(!all) }, label);
    return fill(element, draw(all ? rows : rows.slice(0, limit)), rows.length > limit && toggle);
  };
  return show(false);
}

/** A button that opens the system's file chooser. */
export function fileButton(label, accept, onFile) {
  const onchange = () => {
    const [file] = input.files;
    input.value = "";
    if (file) whileBusy(button, () => onFile(file)).catch((error) => toast(error.message, "bad"));
  };
  const input = h("input", { type: "file", accept, hidden: true, onchange });
  const button = h("button", { type: "button", onclick: () => input.click() }, label);
  return [button, input];
}
