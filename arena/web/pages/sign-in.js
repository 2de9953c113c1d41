// Signing in by password or code, registering, and resetting a password.

import { codeField, mobileInput, recipientOf, verifyIfGiven } from "../components/code-field.js";
import { segmented } from "../components/controls.js";
import { notice, toast } from "../components/feedback.js";
import { field, fold, form, input } from "../components/forms.js";
import { card, footnote } from "../components/layout.js";
import { beginSession } from "../lib/account.js";
import { ApiError, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { href } from "../lib/router.js";
import { rules } from "../lib/rules.js";
import { session } from "../lib/session.js";

const usernameField = () =>
  field(
    t("Username"),
    input("username", { required: true, autofocus: true, autocomplete: "username", autocapitalize: "none" }),
  );
const newPasswordField = (label) =>
  field(
    label,
    input("password", { type: "password", required: true, minlength: 8, autocomplete: "new-password" }),
    t("At least 8 characters."),
  );
const mobileField = (mobile) =>
  field(t("Mobile number"), mobile, t("Outside China, begin with + and the country code."));

async function logIn(path, credentials, refusal) {
  const login = await post(path, credentials).catch((error) => {
    throw error.status === 401 ? new ApiError(refusal) : error;
  });
  await beginSession(login);
}

const withPassword = (credentials) =>
  logIn("/user/login", credentials, t("The username or the password is wrong."));

function passwordForm() {
  return form(
    { submit: t("Sign in"), onSubmit: withPassword },
    usernameField(),
    field(
      t("Password"),
      input("password", { type: "password", required: true, autocomplete: "current-password" }),
    ),
  );
}

function codeForm() {
  const mobile = mobileInput({ required: true });
  const onSubmit = (values) =>
    logIn(
      "/user/login_with_verify_code",
      values,
      t("The code is wrong or too old, or no account has this number."),
    );
  return form({ submit: t("Sign in"), onSubmit }, mobileField(mobile), codeField(mobile));
}

function registrationForm({ who_may_register: who, require_verified_mobile: needsCode }) {
  if (who === "nobody") return notice("info", t("Nobody can sign up. An admin makes each account."));
  const mobile = mobileInput({ required: needsCode });
  const onSubmit = async (values) => {
    await verifyIfGiven(values);
    await post("/user/sign_up", values);
    await withPassword(values);
  };
  const secret = input("secret", { required: who === "invited" });
  const invitation = field(t("Invitation code"), secret);
  return form(
    { submit: t("Create account"), onSubmit },
    usernameField(),
    newPasswordField(t("Password")),
    who === "invited" && invitation,
    field(
      needsCode ? t("Email (optional)") : t("Email"),
      input("email", { type: "email", autocomplete: "email" }),
      !needsCode && t("An email address or a mobile number is enough."),
    ),
    mobileField(mobile),
    needsCode && codeField(mobile, { invitation: secret }),
    who !== "invited" && fold(t("I have an invitation code"), invitation),
  );
}

function resetForm() {
  const address = input("address", { required: true, autofocus: true });
  const onSubmit = async ({ address, ...values }) => {
    await post("/user/reset_password", { ...recipientOf(address), ...values });
    toast(t("The password is changed. Sign in with it."));
    location.assign(location.hash.replace("mode=reset", "mode=sign-in"));
  };
  return form(
    { submit: t("Set the password"), onSubmit },
    field(t("Mobile number or email"), address),
    codeField(address),
    newPasswordField(t("New password")),
  );
}

export default async function signInPage({ query: { mode, next = "" } }) {
  // Signing in draws the page again, and so leads here.
  if (session.user) return location.replace(`#/${next}`);
  const instance = await rules();
  const link = (to, label) => h("a", { href: href("sign-in", { mode: to, next }) }, label);
  const page = (title, ...content) => h("div.stack.slim", h("h1", title), content);
  if (mode === "register")
    return page(
      t("Create an account"),
      card(null, registrationForm(instance)),
      h("p", link(null, t("I have an account"))),
    );
  if (mode === "reset")
    return page(
      t("Reset your password"),
      card(null, resetForm()),
      h("p", link(null, t("Back to signing in"))),
    );
  const chosen = h("div", passwordForm());
  const methods = [
    [passwordForm, t("With a password")],
    [codeForm, t("With an SMS code")],
  ];
  return page(
    t("Sign in"),
    instance.private && notice("info", t("This Arena is private: only its members can see it.")),
    card(
      null,
      h(
        "div.stack",
        segmented(t("How to sign in"), methods, passwordForm, (build) => fill(chosen, build())),
        chosen,
      ),
    ),
    h("p.row.apart", link("register", t("Create an account")), link("reset", t("Forgot your password?"))),
    footnote(t("The first start printed the password of the user admin in the terminal.")),
  );
}
