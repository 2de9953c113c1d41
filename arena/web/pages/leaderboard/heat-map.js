import { abridged, checkbox } from "../../components/controls.js";
import { footnote, scroller } from "../../components/layout.js";
import { fill, h } from "../../lib/dom.js";
import { percent, rating } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";

const FIRST_MODELS = 16;
const FEW_VOTES = 10;

/** Each model's share of the votes against each other. */
export function heatMap({ models, wins, ties, votes, win_rate: shares, expected }) {
  const readout = h("p.readout", t("Point at a square for its record."));

  let predicts = false;

  function record(row, column) {
    const names = { first: models[row].name, second: models[column].name };
    const met = votes[row][column]
      ? t("{first} against {second}: won {wins}, tied {ties}, lost {losses}.", {
          ...names,
          wins: wins[row][column],
          ties: ties[row][column],
          losses: wins[column][row],
        })
      : t("{first} and {second} have not met.", names);
    const share = expected[row][column];
    return share == null ? met : `${met} ${t("The ratings predict {share}.", { share: percent(share) })}`;
  }

  function square(row, column) {
    if (row === column) return h("td.self");
    const [share, n] = [(predicts ? expected : shares)[row][column], votes[row][column]];
    const title = record(row, column);
    if (share == null) return h("td", { title });
    // A share of few votes is drawn paler, so that 1 win in 1 does not look like a rout.
    const weight = predicts ? 1 : n / (n + FEW_VOTES / 2);
    const vars = { lean: Math.abs(share - 0.5) * 2 * weight };
    return h(
      "td",
      { title, vars, class: [share >= 0.5 ? "ahead" : "behind", n < FEW_VOTES && "few"] },
      rating(100 * share),
      !predicts && h("small", n),
    );
  }

  const onpointerover = ({ target }) => {
    const title = target.closest("td")?.title;
    if (title) fill(readout, title);
  };
  const draw = (shown) => {
    const head = shown.map((index, place) =>
      h(
        "th",
        { scope: "col", title: models[index].name },
        place + 1,
        h("span.unseen", ` ${models[index].name}`),
      ),
    );
    const line = (row, place) =>
      h(
        "tr",
        h(
          "th",
          { scope: "row", title: models[row].name },
          h("div", h("span", models[row].name), h("span.muted", place + 1)),
        ),
        shown.map((column) => square(row, column)),
      );
    return scroller(
      t("Head to head"),
      h(
        "table.heat",
        { onpointerover },
        h("thead", h("tr", h("td.corner"), head)),
        h("tbody", shown.map(line)),
      ),
    );
  };
  const voted = [...models.keys()].filter((index) => models[index].votes);
  const view = () => [
    abridged(voted, FIRST_MODELS, draw),
    footnote(
      predicts
        ? t(
            "The share of the votes that the ratings predict for the row against the column, in percent. Blue is ahead, orange behind.",
          )
        : t(
            "The row's share of the votes against the column, in percent, with a tie as half; below it, the number of votes. Blue is ahead, orange behind, and fewer votes are paler.",
          ),
    ),
  ];
  const map = h("div", view());
  const onchange = ({ target }) => {
    predicts = target.checked;
    fill(map, view());
  };
  return [h("div.row.heat-tools", readout, checkbox(t("Show what the ratings predict"), { onchange })), map];
}
