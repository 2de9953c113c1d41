// Registering several models of one server at once.

import { checkbox } from "../../components/controls.js";
import { formDialog } from "../../components/dialog.js";
import { toast } from "../../components/feedback.js";
import { field, input } from "../../components/forms.js";
import { ApiError, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { plural, t } from "../../lib/i18n.js";
import { go } from "../../lib/router.js";

function chooseModels(server, offers) {
  const onSubmit = async (ticked) => {
    const add = offers.filter((_, index) => ticked[index]).map((offer) => offer.model_name);
    if (!add.length) throw new ApiError(t("Tick at least one model."));
    const { data } = await post("/testing/discover", { ...server, add });
    toast(plural(data.filter((offer) => offer.added).length, "Added {n} model.", "Added {n} models."));
    go("models");
  };
  const choice = (offer, index) =>
    checkbox(
      offer.model_name,
      { name: index, disabled: Boolean(offer.llmId) },
      offer.llmId && t("Already added"),
    );
  formDialog(
    t("Choose the models to add"),
    { submit: t("Add"), onSubmit },
    h("div.stack.close", offers.map(choice)),
  );
}

export function openDiscovery() {
  const onSubmit = async (server) => {
    const { data } = await post("/testing/discover", server);
    if (!data.length) throw new ApiError(t("This server lists no models."));
    chooseModels(server, data);
  };
  formDialog(
    t("Add from a server's list"),
    { submit: t("List its models"), onSubmit },
    field(
      t("Base URL"),
      input("api_url", { required: true, placeholder: "http://localhost:11434/v1" }),
      t("Of any OpenAI-compatible server."),
    ),
    field(t("API key"), input("api_key", { type: "password", autocomplete: "new-password" })),
  );
}
