import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { form } from "./forms.js";
import { icon } from "./icons.js";

/** `build` gets the function that closes the dialog. */
export function openDialog(title, build) {
  const close = () => dialog.close();
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h("h2", title),
    h("div.stack", build(close)),
    h("button.quiet.close", { "aria-label": t("Close"), onclick: close }, icon("close")),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A form in a dialog, which closes once `onSubmit` has succeeded. */
export function formDialog(title, { onSubmit, ...options }, ...content) {
  return openDialog(title, (close) => {
    const beside = h(
      "button",
      { type: "button", autofocus: options.tone === "danger", onclick: close },
      t("Cancel"),
    );
    const submitAndClose = async (...submitted) => {
      await onSubmit(...submitted);
      close();
    };
    return form({ ...options, beside, onSubmit: submitAndClose }, content);
  });
}

/** A button for what cannot be undone, which asks first. */
export function dangerButton(label, { question, consequence, onConfirm, small }) {
  const ask = () =>
    formDialog(question, { submit: label, tone: "danger", onSubmit: onConfirm }, h("p", consequence));
  return h("button.caution", { type: "button", class: small && "small", onclick: ask }, label);
}
