import { commentCard, subscribeButton } from "../components/community.js";
import { action, fileButton } from "../components/controls.js";
import { dangerButton } from "../components/dialog.js";
import { notice, toast } from "../components/feedback.js";
import { figure } from "../components/charts/intervals.js";
import { modelBadges, provisionalBadge } from "../components/labels.js";
import { avatar, card, crumb, datasetLink, facts, modelLink, pageHead, when } from "../components/layout.js";
import { runList } from "../components/runs/run-list.js";
import { scoresCard } from "../components/charts/score-plot.js";
import { testButton } from "../components/runs/test-dialog.js";
import { get, list, patch, post, remove, upload } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { cost, count, range, rating } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { go, href, reload } from "../lib/router.js";
import { session } from "../lib/session.js";
import { connectionCheck } from "./model/check.js";
import { keyButton } from "./model/key.js";
import { paramsText, variantButton, variantsCard } from "./model/variants.js";

const outsideLink = (url, label = url) =>
  /^https?:\/\//i.test(url)
    ? h("a", { href: url, target: "_blank", rel: "noopener noreferrer nofollow" }, label)
    : label;

function details(model, base, arena) {
  const isPriced = model.price_input != null || model.price_output != null;
  return facts(
    [
      t("Arena rating"),
      arena && [figure(rating(arena.rating), range(arena.interval, rating)), " ", provisionalBadge(arena)],
    ],
    [t("Votes"), arena && t("{n}, of which {blind} blind", { n: arena.votes, blind: arena.blind_votes })],
    [t("Variant of"), base && modelLink(base.id, base.name)],
    [t("System prompt"), model.system && h("span.plain", model.system)],
    [t("Template"), model.template && h("code.plain", model.template)],
    [
      t("Params"),
      (base?.params || model.params) && h("code", paramsText({ ...base?.params, ...model.params })),
    ],
    [t("Model ID"), model.model_name],
    [t("Endpoint URL"), model.api_url && h("code", model.api_url)],
    [t("Requests a minute"), model.api_url && (model.api_RPM ? count(model.api_RPM) : t("No limit"))],
    [t("Requests at once"), model.api_url && count(model.concurrency)],
    [
      t("Price of a million tokens, in / out"),
      isPriced && `${cost(model.price_input)} / ${cost(model.price_output)}`,
    ],
    [t("Price of a million cached tokens in"), model.price_cached != null && cost(model.price_cached)],
    [t("Licence"), model.license],
    [t("Website"), outsideLink(model.official_website)],
    [t("Documentation"), outsideLink(model.document_website, model.document_name || model.document_website)],
    [t("Added"), when(model.add_time)],
  );
}

function management(model, models) {
  const setLogo = async (file) => {
    await upload("/testing/upload", { llmId: model.id, file });
    await reload();
  };
  const approve = async () => {
    await patch(`/testing/update/${model.id}`, { approved: true });
    await reload();
  };
  const onConfirm = async () => {
    await remove(`/testing/own/${model.id}`);
    toast(t("{name} is deleted.", { name: model.name }));
    go("models");
  };
  return [
    session.isAdmin && model.api_url && !model.approved && !model.baseId && action(t("Approve"), approve),
    session.isAdmin && h("a.button", { href: href(`model/${model.id}/edit`) }, t("Edit")),
    session.manages(model.author) && fileButton(t("Change logo"), "image/*", setLogo),
    session.manages(model.author) && model.api_url && !model.baseId && keyButton(model),
    session.manages(model.author) &&
      dangerButton(t("Delete"), {
        question: t("Delete {name}?", { name: model.name }),
        consequence: models.some(({ baseId }) => baseId === model.id)
          ? t("Its variants go with it, and all their runs and scores. This cannot be undone.")
          : t("Its runs and scores go with it. This cannot be undone."),
        onConfirm,
      }),
  ];
}

export default async function modelPage({ id, signal }) {
  const model = await get(`/testing/retrieve/${id}`);
  const [topic, llmId] = [{ kind: "llm", id: model.id }, model.id];
  const [cells, ratings, models, subscribe] = await Promise.all([
    post("/ranking/list_selected_credit", { llmId }),
    list("/ranking/arena"),
    list("/testing/list"),
    subscribeButton(topic),
  ]);
  const check = connectionCheck(() => ({ llmId }));
  const needsDataset = model.api_url && !cells.data.length;
  return [
    crumb("models", t("Models")),
    pageHead(
      [avatar(model.name, model.logo), model.name],
      h("span.badges", modelBadges(model)),
      subscribe,
      session.user && model.api_url && variantButton(model, models),
      model.api_url && !needsDataset && testButton(t("Run a test"), { llmId }),
    ),
    needsDataset &&
      notice(
        "info",
        t("There is no dataset to test it on yet."),
        " ",
        h("a", { href: href("datasets") }, t("Upload a dataset")),
      ),
    card(
      null,
      h(
        "div.stack",
        model.description && h("p.plain", model.description),
        details(
          model,
          models.find(({ id }) => id === model.baseId),
          ratings.find((row) => row.llmId === llmId && row.votes),
        ),
        h("div.row", session.user && model.api_url && check.button, management(model, models)),
        check.result,
      ),
    ),
    variantsCard(model, models),
    scoresCard(cells.data, t("Dataset"), (cell) => datasetLink(cell.dataset, cell.dataset_name)),
    model.api_url && card(t("Runs"), runList({ llmId }, signal)),
    commentCard(topic),
  ];
}
