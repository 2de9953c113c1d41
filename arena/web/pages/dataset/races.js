import { action, checkbox } from "../../components/controls.js";
import { formDialog } from "../../components/dialog.js";
import { statusBadge } from "../../components/labels.js";
import { card, table, when } from "../../components/layout.js";
import { list, post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { percent } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { go, href } from "../../lib/router.js";

export function raceButton(datasetId) {
  return action(t("Race models"), async () => {
    const models = (await list("/testing/list")).filter((model) => !model.judge_only);
    const onSubmit = async (values) => {
      const llmIds = models.map(({ id }) => id).filter((id) => values[`model-${id}`]);
      if (llmIds.length < 2) throw new Error(t("Pick at least two models."));
      const { raceId } = await post("/testing/race", { datasetId, llmIds, reuse: values.reuse });
      go(`race/${raceId}`);
    };
    formDialog(
      t("Race models"),
      { submit: t("Start the race"), onSubmit },
      h("p", t("All get the same shuffled questions, and those that are surely beaten are asked no more.")),
      models.map(({ id, name }) => checkbox(name, { name: `model-${id}` })),
      h("hr"),
      checkbox(t("Reuse stored replies"), { name: "reuse", checked: true }),
    );
  });
}

export async function racesCard(datasetId) {
  const races = await list("/testing/races", { datasetId });
  const link = ({ raceId }) =>
    h("a", { href: href(`race/${raceId}`) }, t("Race {id}", { id: String(raceId) }));
  const remaining = ({ data }) =>
    data.filter((row) => row.standing === "remaining").map((row) => row.llm_name);
  const columns = [
    [t("Race"), link],
    [t("Status"), (race) => statusBadge(race.status)],
    [t("Not beaten"), (race) => remaining(race).join(", ")],
    [t("Calls made"), (race) => percent(race.calls / race.full_calls), "number"],
    [t("Started"), (race) => when(race.add_time)],
  ];
  return races.length > 0 && card(t("Races"), table(t("Races"), columns, races, { flows: true }));
}
