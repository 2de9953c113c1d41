// Members' datasets that wait to count in the averages.

import { action } from "../../components/controls.js";
import { empty, region } from "../../components/feedback.js";
import { card, datasetLink, footnote, table } from "../../components/layout.js";
import { list } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { awaitsAcceptance, setAveraged } from "../dataset/average.js";

export function datasetsCard(onChange) {
  const accept = (dataset) => () =>
    setAveraged(dataset, true).then(() => Promise.all([waiting.refresh(), onChange()]));
  const columns = [
    [t("Dataset"), (dataset) => datasetLink(dataset.id, dataset.name), "wide"],
    [t("Author"), (dataset) => dataset.author_name],
    [
      h("span.unseen", t("Actions")),
      (dataset) => action(t("Accept"), accept(dataset), { class: "small" }),
      "number",
    ],
  ];
  const waiting = region(async () => {
    const datasets = (await list("/dataset/list")).filter(awaitsAcceptance);
    return datasets.length
      ? table(t("Datasets to accept"), columns, datasets)
      : empty(t("No dataset is waiting"));
  });
  return card(
    t("Datasets to accept"),
    waiting,
    footnote(t("An accepted dataset counts in the averages, until its author changes it.")),
  );
}
