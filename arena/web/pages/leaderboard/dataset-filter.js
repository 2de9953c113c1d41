// Which datasets the leaderboard shows, and so averages and ranks on.

import { checkbox } from "../../components/controls.js";
import { formDialog } from "../../components/dialog.js";
import { ApiError } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { remember } from "../../lib/router.js";

/** `remembered` is the ids from the address. `chosen()` gives none where all are shown. */
export function datasetFilter(datasets, remembered = "", onChange) {
  const ids = datasets.map(({ id }) => id);
  let chosen = ids.filter((id) => remembered.split("-").includes(String(id)));
  const label = () =>
    chosen.length ? t("{n} of {total} datasets", { n: chosen.length, total: ids.length }) : t("All datasets");

  async function onSubmit(ticked) {
    const wanted = ids.filter((id) => ticked[id]);
    if (!wanted.length) throw new ApiError(t("Choose at least one dataset."));
    chosen = wanted.length < ids.length ? wanted : [];
    remember({ datasets: chosen.join("-") });
    fill(button, label());
    await onChange();
  }

  function onclick() {
    const boxes = h(
      "div.check-list",
      datasets.map(({ id, name }) =>
        checkbox(name, { name: id, checked: !chosen.length || chosen.includes(id) }),
      ),
    );
    const tickAll = (text, checked) => {
      const onclick = () => boxes.querySelectorAll("input").forEach((box) => (box.checked = checked));
      return h("button.small", { type: "button", onclick }, text);
    };
    formDialog(
      t("Choose datasets"),
      { submit: t("Show"), onSubmit },
      h("p.muted", t("The averages and the order follow your choice.")),
      h("div.row", tickAll(t("All"), true), tickAll(t("None"), false)),
      boxes,
    );
  }

  const button = h("button", { onclick, hidden: ids.length < 2, "aria-haspopup": "dialog" }, label());
  return { button, chosen: () => chosen };
}
