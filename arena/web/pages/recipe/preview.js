// The exact messages that the form's recipe makes, kept up with the typing.

import { checkList } from "../../components/runs/checks.js";
import { segmented } from "../../components/controls.js";
import { notice } from "../../components/feedback.js";
import { cardHead } from "../../components/layout.js";
import { messageList, part } from "../../components/runs/messages.js";
import { post } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";

const PAUSE_MS = 500;

/** `shown` is the stored recipe's reply. `onShown` gets each later one. */
export function promptPreview({ id, shown, kinds, recipe, onShown }) {
  let [row, turn, timer] = [0, 0];
  const [problem, body] = [h("div.slot"), h("div.stack.close.sent")];
  const draw = () =>
    fill(
      body,
      messageList(shown.prompts[row]),
      warningsOf(shown).map((warning) => notice("warn", warning)),
      !recipe().checks.length &&
        shown.checks.length > 0 &&
        part(t("With no check of yours, Arena uses"), checkList(shown.checks, kinds)),
    );

  async function load(mine) {
    const reply = await post(`/dataset/recipe/${id}/preview`, recipe()).catch((error) => error);
    if (mine !== turn) return;
    const hasFailed = reply instanceof Error;
    element.removeAttribute("aria-busy");
    fill(problem, hasFailed && notice("bad", reply.message));
    // The last good prompt would pass for this recipe's.
    body.hidden = hasFailed;
    if (hasFailed) return;
    onShown((shown = reply));
    draw();
  }

  function refresh() {
    element.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(load, PAUSE_MS, ++turn);
  }

  const rows = shown.prompts.map((_, index) => [index, index + 1]);
  const choose = (chosen) => {
    row = chosen;
    draw();
  };
  const element = h(
    "section.card.region",
    cardHead(
      t("What the model is sent"),
      rows.length > 1 && [h("small", t("Row")), segmented(t("Row"), rows, row, choose)],
    ),
    problem,
    body,
  );
  draw();
  return { element, refresh };
}
