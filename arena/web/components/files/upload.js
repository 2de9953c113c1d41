// Choosing a dataset's file, and sending it.

import { ApiError, post, upload } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { plural, t } from "../../lib/i18n.js";
import { go, reload } from "../../lib/router.js";
import { checkbox, fileButton } from "../controls.js";
import { formDialog } from "../dialog.js";
import { notice, progress, toast, waiting } from "../feedback.js";
import { field, input, textarea, valuesOf } from "../forms.js";
import { icon } from "../icons.js";
import { readingOptions } from "./reading-options.js";

const MAX_MEGABYTES = 100;

export function dropZone(title, onFile) {
  const over = (isOver) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", isOver);
  };
  const ondrop = (event) => {
    over(false)(event);
    const { files } = event.dataTransfer;
    if (files.length > 1) toast(t("Drop one file. Several can go in one ZIP."), "warn");
    else if (files.length) onFile(files[0]);
  };
  const zone = h(
    "div.drop-zone",
    { ondragover: over(true), ondragleave: over(false), ondrop },
    icon("upload"),
    h(
      "div",
      h("strong", title),
      h(
        "small",
        t("CSV, Excel, JSON, YAML, Parquet, Aiken, or a ZIP of them, up to {n} MB", { n: MAX_MEGABYTES }),
      ),
    ),
    fileButton(t("Choose a file"), null, onFile),
  );
  return zone;
}

/** Upload `file` as the new content of `dataset`, or with none, as a new dataset. */
export function openUploadDialog(file, dataset) {
  let datasetId = dataset?.id;
  const chosen = h("div");
  const options = readingOptions(() => file);
  const choose = (another) => {
    file = another;
    options.forget();
    return fill(chosen, dropZone(file.name, choose));
  };
  const about =
    !dataset &&
    h(
      "fieldset.stack",
      field(
        t("Name"),
        input("name", {
          required: true,
          autofocus: true,
          maxlength: 200,
          value: file.name.replace(/\.\w+(\.gz)?$/, ""),
        }),
      ),
      field(t("Description"), textarea("description", { rows: 2 })),
      checkbox(t("Hidden"), { name: "hidden" }, t("Only its author and admins see the questions.")),
    );
  const state = h("div.slot");

  const showProgress = (share) =>
    fill(state, share < 1 ? progress(share, 1, t("Uploading…")) : waiting(t("Reading the file…")));

  async function onSubmit() {
    if (file.size > MAX_MEGABYTES * 2 ** 20)
      throw new ApiError(t("The file is larger than {n} MB.", { n: MAX_MEGABYTES }));
    if (!datasetId) {
      ({ datasetId } = await post("/dataset/create", valuesOf(about)));
      // The dataset now exists, so another try only sends a file to it.
      about.disabled = true;
    }
    showProgress(0);
    const { content_size: size } = await upload(
      "/dataset/upload",
      { datasetId, ...valuesOf(options), file },
      showProgress,
    )
      .catch((error) => {
        if (error.status === 400) options.look();
        throw error;
      })
      .finally(() => fill(state));
    toast(plural(size, "Read {n} item.", "Read {n} items."));
    if (dataset) await reload();
    else go(`dataset/${datasetId}`);
  }

  formDialog(
    dataset ? t("Upload to {name}", { name: dataset.name }) : t("New dataset"),
    { submit: t("Upload"), onSubmit },
    choose(file),
    about,
    dataset?.content_size > 0 &&
      notice("warn", t("New content makes this dataset's scores stale until they are tested again.")),
    options,
    state,
  );
}
