import { segmented } from "../components/controls.js";
import { idFilter } from "../components/id-filter.js";
import { cardHead, pageHead } from "../components/layout.js";
import { testButton } from "../components/runs/test-dialog.js";
import { get, list } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { poll } from "../lib/poll.js";
import { go, remember } from "../lib/router.js";
import { session } from "../lib/session.js";
import { costPlot } from "./leaderboard/cost.js";
import { firstSteps } from "./leaderboard/first-steps.js";
import { isUsed, scoreGrid } from "./leaderboard/grid.js";
import { ratingsCard } from "./leaderboard/ratings.js";

const LIVE_MS = 1500;
const IDLE_MS = 15_000;
const RECENT_RUNS = 50;
const MODELS_WORTH_A_SEARCH = 10;
// What the roomy table shows on a laptop with no scrolling.
const ROOM = { models: 7, datasets: 4 };
const VIEWS = [
  ["table", t("Table")],
  ["dense", t("Dense")],
  ["cost", t("Against cost")],
];

const fittingView = ({ models, datasets }) =>
  datasets.length > ROOM.datasets || models.filter(isUsed).length > ROOM.models ? "dense" : "table";

/** The runs that gave their cell no score, and that nobody has tried again since. */
function setbacksAmong(newestFirst) {
  const counting = newestFirst.filter((run) => run.counts_for_cell);
  const isLatest = (run) =>
    run === counting.find((other) => other.llmId === run.llmId && other.datasetId === run.datasetId);
  return counting.filter((run) => ["failed", "incomplete"].includes(run.status) && isLatest(run));
}

async function load(chosen) {
  // In the order in which a run moves on, so that one that does so meanwhile is still seen somewhere.
  const queued = await list("/testing/runs", { status: "queued", page_size: 1000 });
  const running = await list("/testing/runs", { status: "running", page_size: 1000 });
  const [{ data: models, datasets }, recent] = await Promise.all([
    get("/ranking/leaderboard", { datasetId: chosen }),
    list("/testing/runs", { newest_first: true, page_size: RECENT_RUNS }),
  ]);
  return { models, datasets, active: [...queued, ...running], setbacks: setbacksAmong(recent) };
}

export default async function leaderboardPage({ query, signal }) {
  const [registered, offered] = await Promise.all([list("/testing/list"), list("/dataset/list")]);
  const filter = idFilter("datasets", offered, query.datasets, refresh);
  let board = await load(filter.chosen());
  const callable = new Set(registered.filter((model) => model.api_url).map(({ id }) => id));
  let view = VIEWS.some(([name]) => name === query.scores) ? query.scores : fittingView(board);
  let loadedAt = Date.now();

  async function refresh() {
    const chosen = filter.chosen();
    const fresh = await load(chosen);
    loadedAt = Date.now();
    if (chosen !== filter.chosen() || JSON.stringify(fresh) === JSON.stringify(board)) return;
    board = fresh;
    draw();
  }

  const grid = scoreGrid({ callable, sort: query.sort, onChange: refresh });
  const cost = costPlot();
  const steps = h("div.slot");
  const body = h("div");
  const choose = (chosen) => {
    remember({ scores: (view = chosen) });
    draw();
  };
  const scores = h(
    "section.card",
    cardHead(
      t("Scores"),
      grid.search,
      filter.button,
      segmented(t("View of the scores"), VIEWS, view, choose),
    ),
    body,
  );

  function draw() {
    const hasScores = filter.chosen().length > 0 || board.models.some(isUsed);
    const hasCells = hasScores || (callable.size > 0 && board.datasets.length > 0);
    fill(steps, !hasScores && !board.active.length && firstSteps(board, callable, refresh));
    scores.hidden = !hasCells;
    const listed = board.models.filter((model) => isUsed(model) || callable.has(model.llmId));
    grid.search.hidden = view === "cost" || listed.length < MODELS_WORTH_A_SEARCH;
    const shown = view === "cost" ? cost.draw(board) : grid.draw(board, view === "dense");
    if (!shown.parentNode) fill(body, shown);
  }

  draw();
  poll(signal, LIVE_MS, async () => {
    if (board.active.length || Date.now() - loadedAt > IDLE_MS) await refresh();
    return LIVE_MS;
  });
  const canTest = callable.size > 0 && board.datasets.length > 0;
  return [
    pageHead(
      t("Leaderboard"),
      t("Scores and ratings, with 95% intervals. Where two overlap, the order may be chance."),
      board.models.filter(isUsed).length > 1 &&
        h(
          "button",
          { onclick: () => go("decision", { datasets: filter.chosen().join("-") }) },
          t("Which model to use"),
        ),
      canTest &&
        session.isAdmin &&
        testButton(t("Fill empty cells"), { onlyEmpty: true, onStarted: refresh }, "plain"),
      canTest && testButton(t("Run a test"), { onStarted: refresh }),
    ),
    steps,
    scores,
    board.models.length > 1 && ratingsCard(query),
  ];
}
