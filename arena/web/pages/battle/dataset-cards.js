// On a dataset's page: its own ratings, and its judges' votes.

import { action, select } from "../../components/controls.js";
import { formDialog } from "../../components/dialog.js";
import { notice, progress, region } from "../../components/feedback.js";
import { field, numberInput, valuesOf } from "../../components/forms.js";
import { figure } from "../../components/charts/intervals.js";
import { cardHead, footnote, modelLink, table } from "../../components/layout.js";
import { get, list, post } from "../../lib/api.js";
import { dotted, fill, h } from "../../lib/dom.js";
import { count, duration, percent, range, rating } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";
import { warningsOf } from "../../lib/notices.js";
import { poll } from "../../lib/poll.js";
import { here, href } from "../../lib/router.js";
import { session } from "../../lib/session.js";
import { ratingsCard } from "../leaderboard/ratings.js";

const ROUTE = "/testing/judge_battles";
const POLL_MS = 700;

const isActive = (judging) => ["queued", "running"].includes(judging?.status);

const rate = ({ percent: share, interval, pairs }) =>
  pairs ? figure(percent(share / 100), `${range(interval, rating)}, n = ${count(pairs)}`) : "–";

const COLUMNS = [
  [t("Judge"), (judge) => modelLink(judge.judgeId, judge.name), "wide"],
  [
    t("Pairs"),
    (judge) =>
      figure(count(judge.pairs), judge.unreadable > 0 && t("{n} with no verdict", { n: judge.unreadable })),
    "number",
  ],
  [t("Flips with the order"), (judge) => rate(judge.flips), "number"],
  [t("Longer reply wins"), (judge) => rate(judge.longer_wins), "number"],
  [t("The same, with people"), (judge) => rate(judge.longer_wins_with_people), "number"],
  [t("Agrees with people"), (judge) => rate(judge.agreement), "number"],
];

function describe(plan) {
  if (!plan.pairs) return notice("info", t("{name} has voted on every pair.", { name: plan.judge_name }));
  const work = t("Pairs: {pairs}. Calls to {name}: {calls}.", { ...plan, name: plan.judge_name });
  return h(
    "div.stack",
    notice("info", h("p", dotted(work, plan.seconds && duration(plan.seconds)))),
    warningsOf(plan).map((warning) => notice("warn", warning)),
  );
}

async function openJudgeDialog(dataset, onStarted) {
  const models = (await list("/testing/list")).filter((model) => model.approved && model.api_url);
  const judges = [["", t("The usual judge")], ...models.map(({ id, name }) => [id, name])];
  const choices = h(
    "div.pair",
    { onchange: () => plan.refresh() },
    session.manages(dataset.author) && field(t("Judge"), select(judges, { name: "judgeId" })),
    field(t("At most this many pairs"), numberInput("limit", { max: 10_000, placeholder: 500 })),
  );
  const ask = (more) => {
    const given = Object.entries(valuesOf(choices)).filter(([, value]) => value != null);
    return post(ROUTE, { datasetId: dataset.id, ...Object.fromEntries(given), ...more });
  };
  const plan = region(async () => describe(await ask({ dry_run: true })));
  formDialog(
    t("Have a judge vote"),
    { submit: t("Start"), onSubmit: () => ask().then(onStarted) },
    choices,
    plan,
  );
}

function status(latest, onCancelled) {
  if (latest?.error) return notice("warn", latest.error);
  if (!isActive(latest)) return null;
  const label = t("{name} has seen {completed} of {total} pairs.", { ...latest, name: latest.judge_name });
  const cancel = () => post(`${ROUTE}/${latest.id}/cancel`).then(onCancelled);
  return h(
    "div.stack",
    progress(latest.completed, latest.total, label),
    h("div.row", label, session.manages(latest.author) && action(t("Cancel"), cancel, { class: "small" })),
  );
}

function judgeCard(dataset, first, onFinished, signal) {
  const element = h("section.card");
  const load = async () => draw(await get(ROUTE, { datasetId: dataset.id }));
  const follow = () => poll(signal, POLL_MS, async () => ((await load()) ? POLL_MS : void onFinished()));
  const onStarted = () => load().then(() => void follow());

  /** Whether the judge is still at work. */
  function draw({ data, latest, models }) {
    const mayStart = session.user && models.length > 1 && !isActive(latest);
    fill(
      element,
      cardHead(
        t("A judge's votes"),
        mayStart && action(t("Have a judge vote"), () => openJudgeDialog(dataset, onStarted)),
      ),
      status(latest, load),
      data.length > 0 && table(t("A judge's votes"), COLUMNS, data),
      footnote(
        t(
          "A judge sees each pair in both orders, and a verdict that flips is a tie. Its votes have ratings of their own. Agreement needs people's votes on the same pairs.",
        ),
      ),
    );
    return isActive(latest);
  }
  if (draw(first)) follow();
  return element;
}

/** Nothing until two models have replies, or some have been voted on. */
export async function battleCards(dataset, mayRead, signal) {
  const [overview, ratings] = await Promise.all([
    mayRead ? get(ROUTE, { datasetId: dataset.id }) : null,
    list("/ranking/arena", { datasetId: dataset.id }),
  ]);
  const canMeet = overview?.models.length > 1;
  if (!(canMeet || overview?.data.length || ratings.some((row) => row.votes))) return null;
  const vote = canMeet && h("a.button", { href: href(`battle/${dataset.id}`) }, t("Vote on replies"));
  const shown = ratingsCard(here().query, { datasetId: dataset.id, vote });
  return [shown, overview && judgeCard(dataset, overview, () => shown.show("judged"), signal)];
}
