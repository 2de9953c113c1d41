// Named tokens, for scripts.

import { dangerButton } from "../../components/dialog.js";
import { notice, region } from "../../components/feedback.js";
import { field, form, input } from "../../components/forms.js";
import { card, table, when } from "../../components/layout.js";
import { list, post, remove } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";

export function tokensCard() {
  const made = h("div.slot");
  const revoke = ({ id, name }) =>
    dangerButton(t("Revoke"), {
      small: true,
      question: t("Revoke {name}?", { name }),
      consequence: t("A script that uses this token stops working."),
      onConfirm: async () => {
        await remove(`/user/tokens/${id}`);
        fill(made);
        await rows.refresh();
      },
    });
  const columns = [
    [t("Name"), (token) => token.name, "wide"],
    [t("Added"), (token) => when(token.add_time), "aside"],
    [h("span.unseen", t("Actions")), revoke, "number"],
  ];
  const rows = region(async () => {
    const tokens = await list("/user/tokens");
    return tokens.length > 0 && table(t("Tokens for scripts"), columns, tokens);
  });
  const onSubmit = async (values, element) => {
    const { token } = await post("/user/tokens", values);
    const shown = h("input", { readonly: true, value: token, onfocus: () => shown.select() });
    fill(made, notice("good", field(t("Copy it now: it is not shown again."), shown)));
    shown.focus();
    element.reset();
    await rows.refresh();
  };
  const naming = form(
    { submit: t("Make a token"), onSubmit, tone: "plain" },
    field(
      t("What the token is for"),
      input("name", { required: true }),
      t("It can do what you can, until you revoke it or change your password."),
    ),
  );
  return card(t("Tokens for scripts"), h("div.stack", rows, made, naming));
}
