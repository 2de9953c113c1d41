import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { whileBusy } from "./controls.js";
import { failure } from "./feedback.js";
import { icon } from "./icons.js";

let fieldsMade = 0;

export function field(label, control, hint) {
  control.id = `field-${++fieldsMade}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div.field",
    h("label", { for: control.id }, label),
    control,
    hint && h("small", { id: `${control.id}-hint` }, hint),
  );
}

export const input = (name, properties) => h("input", { name, autocomplete: "off", ...properties });
export const numberInput = (name, properties) => input(name, { type: "number", min: 1, ...properties });
export const textarea = (name, properties) => h("textarea", { name, rows: 3, ...properties });
export const fold = (title, ...content) => h("details.fold", h("summary", title), h("div.stack", content));

/** A form's values by name. What is blank is null. */
export function valuesOf(element) {
  const read = ({ type, checked, value, files }) => {
    if (type === "checkbox") return checked;
    if (type === "file") return files[0] ?? null;
    return value === "" ? null : type === "number" ? Number(value) : value;
  };
  const named = [...element.querySelectorAll("[name]:enabled")];
  return Object.fromEntries(named.map((control) => [control.name, read(control)]));
}

function unfold(control) {
  control.closest("details")?.setAttribute("open", "");
}

/** A form that shows its wait, keeps what was typed if it fails, and points to the fields at fault. */
export function form({ submit, onSubmit, beside, tone = "primary" }, ...content) {
  const button = h("button", { class: tone }, submit);
  const problem = h("div.slot");
  const onsubmit = async (event) => {
    event.preventDefault();
    fill(problem);
    for (const control of element.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    try {
      await whileBusy(button, () => onSubmit(valuesOf(element), element));
    } catch (error) {
      fill(problem, failure(error));
      const faulty = [...element.querySelectorAll("[name]")].filter(({ name }) => error.fields?.[name]);
      for (const control of faulty) {
        control.setAttribute("aria-invalid", "true");
        unfold(control);
      }
      faulty[0]?.focus();
      problem.scrollIntoView({ block: "nearest" });
    }
  };
  const element = h("form.stack", { onsubmit }, content, problem, h("div.row", button, beside));
  // The browser cannot point to a field that is folded away.
  element.addEventListener("invalid", ({ target }) => unfold(target), true);
  return element;
}

/** A chat box. Enter sends, and `onSend` gets the text; the text stays where that fails. */
export function composer(label, onSend) {
  const onkeydown = (event) => {
    // Enter also picks a candidate in a Chinese input method, which Safari reports only as key code 229.
    if (event.key !== "Enter" || event.shiftKey || event.isComposing || event.keyCode === 229) return;
    event.preventDefault();
    button.click();
  };
  const onsubmit = async (event) => {
    event.preventDefault();
    const text = box.value;
    if (!text.trim()) return;
    fill(problem);
    try {
      await whileBusy(button, async () => {
        await onSend(text);
        if (box.value === text) box.value = "";
      });
    } catch (error) {
      fill(problem, failure(error));
    }
  };
  const box = h("textarea", { rows: 2, placeholder: label, "aria-label": label, onkeydown });
  const button = h("button.primary", icon("send"), t("Send"));
  const problem = h("div.slot");
  const element = h("form.stack", { onsubmit }, problem, h("div.composer", box, button));
  return Object.assign(element, { box, button });
}
