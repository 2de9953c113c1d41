// How a dataset is asked and checked, at a glance.

import { checkKinds, checkList } from "../../components/runs/checks.js";
import { action } from "../../components/controls.js";
import { notice, region, toast } from "../../components/feedback.js";
import { cardHead, footnote } from "../../components/layout.js";
import { messageList, part } from "../../components/runs/messages.js";
import { get, put } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { href, reload } from "../../lib/router.js";

function offer(id, suggestion, kinds) {
  const accept = async () => {
    await put(`/dataset/recipe/${id}`, suggestion);
    toast(t("The prompt and checks are saved."));
    await reload();
  };
  return notice(
    "info",
    h(
      "div.stack.close",
      h(
        "p",
        suggestion.answer
          ? t(
              "This file was read as open prompts. If its column {column} holds the right answers, Arena can check them:",
              { column: suggestion.answer },
            )
          : t("This file was read as open prompts, but Arena can check its replies by rule:"),
      ),
      checkList(suggestion.checks, kinds),
      h(
        "div.row",
        action(t("Use this"), accept, { class: ["small", "primary"] }),
        h("a.button.small", { href: href(`dataset/${id}/recipe`, { suggested: 1 }) }, t("Try it first")),
      ),
    ),
  );
}

function scoring(recipe, kinds) {
  if (recipe.subjective)
    return [
      h("p", t("A judge or people score each reply from 0 to 100.")),
      recipe.rubric && h("pre", recipe.rubric),
    ];
  if (!recipe.checks.length) return h("p", t("Each row has checks of its own."));
  return [checkList(recipe.checks, kinds), recipe.inferred && footnote(t("Arena chose this from the file."))];
}

export function recipeCard(id, isMine) {
  const body = region(async () => {
    const [recipe, kinds] = await Promise.all([get(`/dataset/recipe/${id}`), checkKinds()]);
    return h(
      "div.stack",
      isMine && recipe.suggested_recipe && offer(id, recipe.suggested_recipe, kinds),
      h(
        "div.pair",
        h("div.stack.close.sent", messageList(recipe.prompts[0])),
        part(t("Checks"), scoring(recipe, kinds)),
      ),
    );
  });
  const change = isMine && h("a.button", { href: href(`dataset/${id}/recipe`) }, t("Change and try"));
  return h("section.card", cardHead(t("Prompt and checks"), change), body);
}
