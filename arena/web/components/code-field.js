import { h } from "../lib/dom.js";
import { post } from "../lib/api.js";
import { t } from "../lib/i18n.js";
import { action } from "./controls.js";
import { toast } from "./feedback.js";
import { field, input } from "./forms.js";

const RESEND_SECONDS = 60;

export const recipientOf = (address) => (address.includes("@") ? { email: address } : { mobile: address });

export const mobileInput = (properties) =>
  input("mobile", { type: "tel", autocomplete: "tel", ...properties });

/** The field `verify_code`, with a button that sends a code to what the input `recipient` holds. */
export function codeField(recipient, { required = true, invitation } = {}) {
  const countDown = (seconds) => {
    button.disabled = seconds > 0;
    button.textContent = seconds ? t("Again in {n} s", { n: seconds }) : t("Send code");
    if (seconds && button.isConnected) setTimeout(countDown, 1000, seconds - 1);
  };
  const button = action(t("Send code"), async () => {
    if (!recipient.reportValidity() || invitation?.reportValidity() === false) return;
    const body = { ...recipientOf(recipient.value), secret: invitation?.value };
    await post(body.email ? "/user/send_email" : "/user/send_message", body);
    toast(t("The code is on its way. It is good for ten minutes."));
    code.focus();
    countDown(RESEND_SECONDS);
  });
  const code = input("verify_code", {
    required,
    inputmode: "numeric",
    autocomplete: "one-time-code",
    maxlength: 6,
  });
  return h("div.with-button", field(t("Six-digit code"), code), button);
}

/** An instance may ask that a new number be verified before it is used. */
export async function verifyIfGiven({ mobile, verify_code }) {
  if (verify_code) await post("/user/verify_code", { mobile, verify_code });
}
