// Scoring replies that were made elsewhere.

import { action, byName, select } from "../../components/controls.js";
import { formDialog } from "../../components/dialog.js";
import { field, input } from "../../components/forms.js";
import { icon } from "../../components/icons.js";
import { list, post, upload } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { go } from "../../lib/router.js";
import { session } from "../../lib/session.js";

async function openImportDialog(datasetId) {
  const own = (await list("/testing/list")).filter((model) => session.manages(model.author));
  const name = input("name", { required: true, maxlength: 200 });
  const naming = field(t("Name"), name, t("As the leaderboard shows it."));
  const onchange = () => (name.disabled = naming.hidden = model.value !== "");
  const model = select([["", t("A new model, with no endpoint")], ...byName(own)], {
    name: "llmId",
    onchange,
  });

  async function onSubmit({ name, llmId, ...values }) {
    if (!llmId) {
      ({ llmId } = await post("/testing/create", { name }));
      // The model now exists, so another try only sends it a file.
      model.append(h("option", { value: llmId }, name));
      model.value = llmId;
      onchange();
    }
    const { runId } = await upload("/testing/import", { ...values, llmId, datasetId });
    go(`run/${runId}`);
  }

  formDialog(
    t("Import replies"),
    { submit: t("Import"), onSubmit },
    h("p.muted", t("Arena checks replies that you already have, and asks the model nothing.")),
    field(t("Model"), model),
    naming,
    field(
      t("File"),
      input("file", { type: "file", required: true }),
      t("A row for each question: with the question beside its reply, or in the dataset's order."),
    ),
    field(t("Column of the replies"), input("column", { placeholder: t("Detect") })),
  );
}

export const importButton = (datasetId) =>
  session.user && action([icon("upload"), t("Import replies")], () => openImportDialog(datasetId));
