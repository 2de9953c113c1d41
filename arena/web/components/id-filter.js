// Choosing the datasets or the models that a page works on.

import { ApiError } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { remember } from "../lib/router.js";
import { checkbox } from "./controls.js";
import { formDialog } from "./dialog.js";

const WORDS = {
  datasets: {
    all: t("All datasets"),
    some: (counts) => t("{n} of {total} datasets", counts),
    choose: t("Choose datasets"),
    none: t("Choose at least one dataset."),
  },
  models: {
    all: t("All models"),
    some: (counts) => t("{n} of {total} models", counts),
    choose: t("Choose models"),
    none: t("Choose at least one model."),
  },
};

/** `remembered` is the ids from the address. `chosen()` gives none where all are shown. */
export function idFilter(kind, rows, remembered = "", onChange) {
  const words = WORDS[kind];
  const ids = rows.map(({ id }) => id);
  let chosen = ids.filter((id) => remembered.split("-").includes(String(id)));
  const label = () => (chosen.length ? words.some({ n: chosen.length, total: ids.length }) : words.all);

  async function onSubmit(ticked) {
    const wanted = ids.filter((id) => ticked[id]);
    if (!wanted.length) throw new ApiError(words.none);
    chosen = wanted.length < ids.length ? wanted : [];
    remember({ [kind]: chosen.join("-") });
    fill(button, label());
    await onChange();
  }

  function onclick() {
    const boxes = h(
      "div.check-list",
      rows.map(({ id, name }) =>
        checkbox(name, { name: id, checked: !chosen.length || chosen.includes(id) }),
      ),
    );
    const tickAll = (text, checked) => {
      const onclick = () => boxes.querySelectorAll("input").forEach((box) => (box.checked = checked));
      return h("button.small", { type: "button", onclick }, text);
    };
    formDialog(
      words.choose,
      { submit: t("Show"), onSubmit },
      h("p.muted", t("The averages and the order follow your choice.")),
      h("div.row", tickAll(t("All"), true), tickAll(t("None"), false)),
      boxes,
    );
  }

  const button = h("button", { onclick, hidden: ids.length < 2, "aria-haspopup": "dialog" }, label());
  return { button, chosen: () => chosen };
}
