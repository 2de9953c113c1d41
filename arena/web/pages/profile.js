import { codeField, mobileInput, verifyIfGiven } from "../components/code-field.js";
import { action, fileButton } from "../components/controls.js";
import { dangerButton } from "../components/dialog.js";
import { badge, notice, toast } from "../components/feedback.js";
import { field, fold, form, input } from "../components/forms.js";
import { avatar, card, datasetLink, modelLink, pageHead, signInFirst } from "../components/layout.js";
import { refreshAccount, signOut } from "../lib/account.js";
import { download, get, patch, remove, upload } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { go, reload } from "../lib/router.js";
import { rules } from "../lib/rules.js";
import { session } from "../lib/session.js";
import { saveWithProof, verifyEmail } from "./profile/proof.js";
import { tokensCard } from "./profile/tokens.js";

async function showSaved(message) {
  toast(message);
  await Promise.all([refreshAccount(), reload()]);
}

async function save(user, changes, message) {
  const isNew = (name) => name in changes && (changes[name] ?? "") !== user[name];
  if ((await rules()).trust_members === false && ["password", "mobile", "email"].some(isNew))
    return saveWithProof(user, changes, () => showSaved(message));
  await patch(`/user/update/${user.id}`, changes);
  await showSaved(message);
}

function unverifiedNotice(user) {
  const onclick = () => verifyEmail(user, () => showSaved(t("Your address is verified.")));
  return notice(
    "warn",
    h("p", t("Your email address cannot reset your password until you verify it.")),
    h("button.small", { onclick }, t("Verify it")),
  );
}

function detailsForm(user) {
  const mobile = mobileInput({ value: user.mobile });
  const onSubmit = async ({ verify_code, ...changes }) => {
    await verifyIfGiven({ ...changes, verify_code });
    await save(user, changes, t("Your profile is saved."));
  };
  return form(
    { submit: t("Save"), onSubmit },
    field(t("Username"), input("username", { required: true, value: user.username })),
    h(
      "div.pair",
      field(t("Mobile number"), mobile),
      field(t("Email (optional)"), input("email", { type: "email", value: user.email })),
    ),
    fold(t("Verify a new number, if you are asked to"), codeField(mobile, { required: false })),
  );
}

function passwordForm(user) {
  const onSubmit = (values) =>
    save(user, values, t("The password is changed, and your other devices are signed out."));
  return form(
    { submit: t("Change password"), onSubmit, tone: "plain" },
    field(
      t("New password"),
      input("password", { type: "password", required: true, minlength: 8, autocomplete: "new-password" }),
      t("At least 8 characters."),
    ),
  );
}

function ownData(user) {
  const onConfirm = async () => {
    await remove(`/user/delete/${user.id}`);
    session.end();
    go("");
  };
  return h(
    "div.row",
    action(t("Export battles"), () => download("/api/conversation/export")),
    dangerButton(t("Delete account"), {
      question: t("Delete your account?"),
      consequence: t(
        "Your personal data and your models' keys go. Your votes, scores and comments stay, without your name.",
      ),
      onConfirm,
    }),
  );
}

export default async function profilePage() {
  if (!session.user) return signInFirst(t("Profile"), t("Sign in to see your profile."));
  const { id } = session.user;
  const [user, { llms }, { datasets }, { trust_members }] = await Promise.all([
    get(`/user/retrieve/${id}`),
    get(`/user/list_llm_subscription/${id}`),
    get(`/user/list_dataset_subscription/${id}`),
    rules(),
  ]);
  const followed = [
    ...llms.map(({ id, name }) => modelLink(id, name)),
    ...datasets.map(({ id, name }) => datasetLink(id, name)),
  ];
  const setPicture = (file) =>
    upload("/user/update_avatar", { file }).then(() => showSaved(t("Your profile is saved.")));
  return h(
    "div.stack.narrow",
    pageHead(
      [avatar(user.username, user.avatar), user.username],
      user.is_admin && badge(t("Administrator"), "info"),
      fileButton(t("Change picture"), "image/*", setPicture),
      action(t("Sign out"), () => signOut().then(() => go(""))),
    ),
    trust_members === false && user.email && !user.email_verified && unverifiedNotice(user),
    card(t("Profile"), detailsForm(user)),
    card(t("Password"), passwordForm(user)),
    tokensCard(),
    card(
      t("Subscriptions"),
      followed.length
        ? h(
            "ul.chips",
            followed.map((link) => h("li", link)),
          )
        : h("p.muted", t("Subscribe to a model or a dataset, and its new scores come to your inbox.")),
    ),
    card(t("Your data"), ownData(user)),
  );
}
