import { abridged, searchBox } from "../components/controls.js";
import { empty } from "../components/feedback.js";
import { icon } from "../components/icons.js";
import { figure } from "../components/charts/intervals.js";
import { modelBadges, provisionalBadge } from "../components/labels.js";
import { avatar, card, modelLink, pageHead, table, when } from "../components/layout.js";
import { get, list } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { range, rating } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { href } from "../lib/router.js";

const FIRST_ROWS = 25;

export default async function modelsPage() {
  const [models, board] = await Promise.all([list("/testing/list"), get("/ranking/leaderboard")]);
  const standings = new Map(board.data.map((row) => [row.llmId, row]));
  const arenaOf = ({ id }) => standings.get(id)?.arena;
  const add = () => h("a.button.primary", { href: href("models/new") }, icon("plus"), t("Add a model"));
  if (!models.length) {
    return [
      pageHead(t("Models")),
      card(
        null,
        empty(
          t("No models yet"),
          t("Anything behind an HTTP endpoint: a provider's API, Ollama, vLLM or your own server."),
          add(),
        ),
      ),
    ];
  }
  const columns = [
    [
      t("Model"),
      (model) =>
        h(
          "div.identity",
          avatar(model.name, model.logo),
          h(
            "div",
            h("span.badges", modelLink(model.id, model.name), modelBadges(model)),
            h("small.clamp", model.description || model.model_name),
          ),
        ),
      "wide",
    ],
    [t("Datasets scored"), ({ id }) => standings.get(id)?.scored || "–", "aside"],
    [
      t("Arena rating"),
      (model) =>
        arenaOf(model)
          ? h(
              "span.badges",
              h("span", figure(rating(arenaOf(model).rating), range(arenaOf(model).interval, rating))),
              provisionalBadge(arenaOf(model)),
            )
          : "–",
    ],
    [t("Added"), (model) => when(model.add_time), "aside"],
  ];
  models.sort(
    (a, b) =>
      Boolean(b.api_url) - Boolean(a.api_url) || (arenaOf(b)?.rating ?? 0) - (arenaOf(a)?.rating ?? 0),
  );
  const body = card(null);
  const draw = (sought) => {
    const found = models.filter(({ name }) => name.toLowerCase().includes(sought));
    return fill(
      body,
      found.length
        ? abridged(found, FIRST_ROWS, (rows) => table(t("Models"), columns, rows))
        : empty(t("Nothing matches.")),
    );
  };
  return [
    pageHead(
      t("Models"),
      t("Those that can be called come first."),
      searchBox(t("Find a model"), draw),
      add(),
    ),
    draw(""),
  ];
}
