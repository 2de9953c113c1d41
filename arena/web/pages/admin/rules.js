// Who can see and do what, in plain words, and making an account.

import { mobileInput } from "../../components/code-field.js";
import { formDialog } from "../../components/dialog.js";
import { region, toast } from "../../components/feedback.js";
import { field, input } from "../../components/forms.js";
import { cardHead, footnote, table } from "../../components/layout.js";
import { get, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

const JOINING = {
  anyone: t("Anyone who reaches this address can sign up, and is then a member."),
  invited: t("Signing up needs the invitation code."),
  nobody: t("Nobody can sign up. An admin makes each account."),
};

const strangers = (rules) =>
  rules.private
    ? t("See nothing but the sign-in page and the API's reference. There are no guests.")
    : t(
        "Read every score, name and endpoint, and the questions and replies of datasets that are not hidden. As guests they can make {n} calls a day to a model marked as default.",
        { n: rules.guest_daily_calls },
      );

const members = (rules) =>
  t(
    "Read all but keys, inboxes and the content of others' hidden datasets. Each can add models, store {megabytes} MB of data, and cause {n} calls a day on other people's models.",
    { megabytes: rules.storage_mb, n: rules.daily_calls },
  );

const influence = (rules) =>
  rules.trust_members
    ? t("Battles that members report count in the ratings, and their datasets in the averages.")
    : t("Reported battles stay out of the ratings, and a member's dataset counts once an admin accepts it.");

const accounts = (rules) =>
  rules.trust_members
    ? t("Whoever holds a token can change its account's password, number and address.")
    : t(
        "Changing a password, number or address needs the current password or a code. Only a verified address resets a password.",
      );

const admins = (rules) => [
  t(
    "Read every dataset and change every account and model. They are shown no key, but can send one elsewhere, which goes on record.",
  ),
  rules.has_admin_invite_code && [" ", t("Whoever signs up with the admins' invitation code is an admin.")],
];

function statements(rules) {
  const rows = [
    [t("Strangers"), strangers(rules), `ARENA_PRIVATE=${rules.private}`],
    [t("Joining"), JOINING[rules.who_may_register], "ARENA_INVITE_CODE"],
    [t("Members"), members(rules), "ARENA_DAILY_CALLS"],
    [t("Rankings"), influence(rules), `ARENA_TRUST_MEMBERS=${rules.trust_members}`],
    [t("Accounts"), accounts(rules), `ARENA_TRUST_MEMBERS=${rules.trust_members}`],
    [t("Admins"), admins(rules), "ARENA_ADMIN_INVITE_CODE"],
  ];
  const columns = [
    [t("Topic"), ([topic]) => h("strong", topic), "tight"],
    [t("Now"), ([, words]) => words],
    [t("Setting"), ([, , setting]) => h("small", h("code", setting)), "tight"],
  ];
  return table(t("Who can see and do what"), columns, rows, { flows: true });
}

function makeAccount(onChange) {
  const onSubmit = async (values) => {
    await post("/user/sign_up", values);
    toast(t("{name} can now sign in.", { name: values.username }));
    await onChange();
  };
  formDialog(
    t("Make an account"),
    { submit: t("Create account"), onSubmit },
    field(t("Username"), input("username", { required: true })),
    field(
      t("Password"),
      input("password", { type: "password", required: true, minlength: 8, autocomplete: "new-password" }),
      t("At least 8 characters."),
    ),
    field(t("Mobile number (optional)"), mobileInput({ autocomplete: "off" })),
    field(t("Email (optional)"), input("email", { type: "email" })),
  );
}

export function rulesCard(onChange) {
  const button = h("button.small", { onclick: () => makeAccount(onChange) }, t("Make an account"));
  return h(
    "section.card",
    cardHead(t("Who can see and do what"), button),
    region(async () => statements(await get("/admin/rules"))),
    footnote(t("These follow the settings that Arena was started with.")),
  );
}
