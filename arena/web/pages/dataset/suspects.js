import { action, pager } from "../../components/controls.js";
import { formDialog } from "../../components/dialog.js";
import { toast } from "../../components/feedback.js";
import { field, fold, input } from "../../components/forms.js";
import { card, footnote, table } from "../../components/layout.js";
import { get, patch, remove } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { href, reload } from "../../lib/router.js";

const PAGE_SIZE = 5;
const letterOf = (index) => String.fromCharCode(65 + index);

const spelledOut = (answers, { choices }) =>
  choices.length === 0
    ? answers.join("; ")
    : [...answers.join("")].map((letter) => `${letter}. ${choices[letter.charCodeAt(0) - 65]}`).join("; ");

function question({ question, passage, choices }) {
  const more = [passage, ...choices.map((choice, index) => `${letterOf(index)}. ${choice}`)].filter(Boolean);
  return [h("p.plain", question), more.length > 0 && fold(t("In full"), h("p.plain", more.join("\n")))];
}

function proposal(suspect) {
  const { agreeing, answered, position } = suspect;
  const link = { href: href(`run/${agreeing[0].runId}`, { position }) };
  const title = agreeing.map((witness) => witness.llm_name).join(", ");
  return [
    h("p.plain", spelledOut([suspect.proposed], suspect)),
    h("a", { ...link, title }, t("{n} of {total} models", { n: agreeing.length, total: answered })),
  ];
}

function mend(datasetId, suspect) {
  const onSubmit = async ({ answer }) => {
    await patch(`/dataset/item/${datasetId}/${suspect.position}`, { answer });
    toast(t("The key is changed."));
    await reload();
  };
  formDialog(
    t("Change the key"),
    { submit: t("Save"), onSubmit },
    question(suspect),
    field(
      t("Right answer"),
      input("answer", { required: true, value: suspect.proposed }),
      t("This makes a new version. Scores can then be brought up to date from the stored replies."),
    ),
  );
}

/** For the dataset's author and admins. Nothing where no key is in doubt. */
export async function suspectsCard(datasetId) {
  const body = h("div.stack");
  const show = async (page) => {
    const found = await get(`/dataset/suspects/${datasetId}`, { page, page_size: PAGE_SIZE });
    if (found.data.length === 0 && page > 1) return show(page - 1);
    const dismiss = async ({ position }) => {
      await remove(`/dataset/suspects/${datasetId}/${position}`);
      await show(page);
    };
    const choices = (suspect) =>
      h(
        "div.row",
        h("button.small", { onclick: () => mend(datasetId, suspect) }, t("Change the key")),
        action(t("The key is right"), () => dismiss(suspect), { class: "small" }),
      );
    const columns = [
      [t("Question"), question],
      [t("Key"), (suspect) => h("p.plain", spelledOut(suspect.expected, suspect))],
      [t("The models' answer"), proposal],
      [t("Actions"), choices],
    ];
    fill(
      body,
      found.total > 0 && table(t("Suspect keys"), columns, found.data),
      pager(found, show),
      footnote(t("Most models agree against these keys. Models share mistakes too, so check each yourself.")),
    );
    return found.total;
  };
  return (await show(1)) > 0 && card(t("Suspect keys"), body);
}
