// What an instance that does not trust its members asks before a password, number or address changes.

import { codeField } from "../../components/code-field.js";
import { formDialog } from "../../components/dialog.js";
import { field, fold, input } from "../../components/forms.js";
import { patch, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

const codeTo = (address, options) => codeField(h("input", { value: address }), options);

/** Saves `changes` with the proof that a dialog asks for. */
export function saveWithProof(user, changes, onSaved) {
  const address = user.mobile || (user.email_verified && user.email);
  const onSubmit = (proof) => patch(`/user/update/${user.id}`, { ...changes, ...proof }).then(onSaved);
  formDialog(
    t("Confirm that it is you"),
    { submit: t("Confirm"), onSubmit },
    field(
      t("Current password"),
      input("current_password", { type: "password", autocomplete: "current-password" }),
    ),
    address && fold(t("Or with a code sent to {address}", { address }), codeTo(address, { required: false })),
  );
}

export function verifyEmail({ email }, onVerified) {
  const onSubmit = (values) => post("/user/verify_email", { email, ...values }).then(onVerified);
  formDialog(t("Verify {address}", { address: email }), { submit: t("Confirm"), onSubmit }, codeTo(email));
}
