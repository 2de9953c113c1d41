import { commentCard, subscribeButton } from "../components/community.js";
import { action, checkbox } from "../components/controls.js";
import { dangerButton, formDialog } from "../components/dialog.js";
import { badge, empty, later, notice, region, toast } from "../components/feedback.js";
import { field, input, textarea } from "../components/forms.js";
import { icon } from "../components/icons.js";
import { datasetBadges, sizeOf } from "../components/labels.js";
import { card, crumb, facts, modelLink, pageHead, when } from "../components/layout.js";
import { rescoreButton } from "../components/runs/rescore.js";
import { runList } from "../components/runs/run-list.js";
import { scoresCard } from "../components/charts/score-plot.js";
import { testButton } from "../components/runs/test-dialog.js";
import { dropZone, openUploadDialog } from "../components/files/upload.js";
import { download, get, patch, post, remove } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { plural, t } from "../lib/i18n.js";
import { go, reload } from "../lib/router.js";
import { session } from "../lib/session.js";
import { averageButton, averageNotice } from "./dataset/average.js";
import { importButton } from "./dataset/import.js";
import { preview } from "./dataset/preview.js";
import { battleCards } from "./battle/dataset-cards.js";
import { raceButton, racesCard } from "./dataset/races.js";
import { recipeCard } from "./dataset/recipe-card.js";
import { suspectsCard } from "./dataset/suspects.js";

/** Any member adds tags, and the author removes them; the rest is for admins. */
function edit(dataset) {
  const onSubmit = async ({ tags, ...changes }) => {
    const tag = (tags ?? "")
      .split(/[,，]/)
      .map((each) => each.trim())
      .filter(Boolean);
    await (session.isAdmin
      ? patch(`/dataset/update/${dataset.id}`, { ...changes, tag })
      : post("/dataset/update_tag", { id: dataset.id, tag }));
    await reload();
  };
  formDialog(
    t("Edit the dataset"),
    { submit: t("Save"), onSubmit },
    session.isAdmin && [
      field(t("Name"), input("name", { required: true, value: dataset.name })),
      field(t("Description"), textarea("description", { value: dataset.description })),
      field(t("Domain"), input("domain", { value: dataset.domain })),
    ],
    field(t("Tags"), input("tags", { value: dataset.tag.join(", ") }), t("Separated by commas.")),
    session.isAdmin &&
      checkbox(
        t("Hidden"),
        { name: "hidden", checked: dataset.hidden },
        t("Only its author and admins see the questions."),
      ),
  );
}

function deleteButton({ id, name }) {
  const onConfirm = async () => {
    await remove(`/dataset/own/${id}`);
    toast(t("{name} is deleted.", { name }));
    go("datasets");
  };
  return dangerButton(t("Delete"), {
    question: t("Delete {name}?", { name }),
    consequence: t("Its runs and scores go with it. This cannot be undone."),
    onConfirm,
  });
}

function staleNotice(cells) {
  const stale = cells
    .filter((cell) => cell.stale && cell.runId)
    .map((cell) => ({ llmId: cell.LLM, datasetId: cell.dataset }));
  const text = plural(
    stale.length,
    "{n} score is from before the dataset changed.",
    "{n} scores are from before the dataset changed.",
  );
  return stale.length > 0 && notice("warn", h("p", text), rescoreButton(stale));
}

export default async function datasetPage({ id, signal }) {
  const dataset = await get(`/dataset/retrieve/${id}`);
  const [topic, datasetId] = [{ kind: "dataset", id: dataset.id }, dataset.id];
  const [cells, subscribe] = await Promise.all([
    post("/ranking/list_selected_credit", { datasetId }),
    subscribeButton(topic),
  ]);
  const isMine = session.manages(dataset.author);
  const [hasContent, mayRead] = [dataset.content_size > 0, isMine || !dataset.hidden];
  return [
    crumb("datasets", t("Datasets")),
    pageHead(
      dataset.name,
      h(
        "span.badges",
        datasetBadges(dataset),
        dataset.tag.map((tag) => badge(tag)),
      ),
      subscribe,
      hasContent && mayRead && session.user && raceButton(datasetId),
      hasContent && testButton(t("Run a test"), { datasetId }),
    ),
    card(
      null,
      h(
        "div.stack",
        dataset.description && h("p.plain", dataset.description),
        facts(
          [t("Size"), sizeOf(dataset)],
          [t("Domain"), dataset.domain],
          [t("Author"), dataset.author_name],
          [t("Added"), when(dataset.add_time)],
        ),
        h(
          "div.row",
          hasContent &&
            mayRead &&
            action([icon("download"), t("Download")], () => download(`/dataset/download/${id}`)),
          hasContent && mayRead && importButton(datasetId),
          session.user && h("button", { onclick: () => edit(dataset) }, isMine ? t("Edit") : t("Add tags")),
          hasContent && session.isAdmin && averageButton(dataset, reload),
          isMine && deleteButton(dataset),
        ),
      ),
    ),
    averageNotice(dataset),
    staleNotice(cells.data),
    scoresCard(cells.data, t("Model"), (cell) => modelLink(cell.LLM, cell.LLM_name)),
    hasContent && mayRead && recipeCard(id, isMine),
    hasContent && isMine && later(suspectsCard(datasetId)),
    hasContent &&
      card(
        t("Preview"),
        mayRead
          ? region(() => preview(id))
          : empty(t("This dataset is hidden"), t("Only its author and admins see the questions.")),
      ),
    isMine &&
      dropZone(
        hasContent ? t("Drop a file here to replace the content") : t("Drop this dataset's file here"),
        (file) => openUploadDialog(file, dataset),
      ),
    hasContent && later(racesCard(datasetId)),
    hasContent && later(battleCards(dataset, mayRead, signal)),
    hasContent && card(t("Runs"), runList({ datasetId }, signal)),
    commentCard(topic),
  ];
}
