import { empty, region, toast } from "../../components/feedback.js";
import { field, form, numberInput } from "../../components/forms.js";
import { figure } from "../../components/charts/intervals.js";
import { sourceOf } from "../../components/labels.js";
import { card, facts, signInLink } from "../../components/layout.js";
import { list, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { range, score } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { session } from "../../lib/session.js";

/** Where someone who has read a model's open answers gives them a score. */
export function scoringCard({ llmId, datasetId }) {
  if (!session.user)
    return card(t("Score these answers"), empty(t("Sign in to give your score."), null, signInLink("plain")));
  const key = { llmId, datasetId };
  const standing = region(async () => {
    const [cell, history] = await Promise.all([
      post("/ranking/retrieve", key),
      list("/ranking/history", key),
    ]);
    const own = history.findLast(
      (entry) => entry.standing && entry.source === "people" && entry.author === session.user?.id,
    );
    return facts(
      [
        t("On the leaderboard"),
        cell.credit == null ? t("No score") : figure(score(cell.credit), range(cell.interval)),
      ],
      [t("Source"), sourceOf(cell)],
      [t("Your score"), own && score(own.credit)],
    );
  });
  const onSubmit = async ({ credit }) => {
    await post("/ranking/update", { ...key, credit });
    toast(t("The score is saved."));
    await standing.refresh();
  };
  const credit = numberInput("credit", { min: 0, max: 100, step: "any", required: true });
  return card(
    t("Score these answers"),
    h(
      "div.pair",
      form(
        { submit: t("Save"), onSubmit },
        field(t("Score, from 0 to 100"), credit, t("The cell shows the mean of each person's newest score.")),
      ),
      standing,
    ),
  );
}
