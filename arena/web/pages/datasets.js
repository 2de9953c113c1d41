import { searchBox } from "../components/controls.js";
import { badge, empty } from "../components/feedback.js";
import { datasetBadges, sizeOf } from "../components/labels.js";
import { card, datasetLink, pageHead, signInLink, table, when } from "../components/layout.js";
import { dropZone, openUploadDialog } from "../components/files/upload.js";
import { list } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { session } from "../lib/session.js";

const COLUMNS = [
  [
    t("Dataset"),
    (dataset) => [
      h(
        "span.badges",
        datasetLink(dataset.id, dataset.name),
        datasetBadges(dataset),
        dataset.tag.map((tag) => badge(tag)),
      ),
      h("small.clamp", dataset.description),
    ],
    "wide",
  ],
  [t("Size"), sizeOf, "number"],
  [t("Author"), (dataset) => dataset.author_name, "aside"],
  [t("Added"), (dataset) => when(dataset.add_time), "aside"],
];

export default async function datasetsPage() {
  const datasets = await list("/dataset/list");
  const body = card(null);
  const draw = (sought) => {
    const found = datasets.filter(({ name, domain, tag }) =>
      [name, domain, ...tag].join(" ").toLowerCase().includes(sought),
    );
    return fill(body, found.length ? table(t("Datasets"), COLUMNS, found) : empty(t("Nothing matches.")));
  };
  const example = h("pre", "question,A,B,C,answer\n2 + 2 = ?,3,4,5,B");
  return [
    pageHead(
      t("Datasets"),
      t("Questions with answers, or open prompts, in the file that you already have."),
      datasets.length > 0 && searchBox(t("Find a dataset"), draw),
    ),
    session.user && dropZone(t("Drop a file here to make a dataset"), (file) => openUploadDialog(file)),
    datasets.length
      ? draw("")
      : card(
          null,
          empty(
            t("No datasets yet"),
            t("Arena works out the columns by itself. A file can be as simple as this:"),
            h("div.stack", example, !session.user && signInLink()),
          ),
        ),
  ];
}
