"""The best model, and the cheapest and the fastest of those shown to be nearly as good."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from sqlalchemy import ColumnElement, func, select

from arena.accounts.models import User
from arena.core.db import db
from arena.core.limits import HOUR, Limit
from arena.core.notices import Notice
from arena.datasets.catalog import may_see_items
from arena.datasets.models import Dataset
from arena.decisions.entrants import Entrants, find_entrants, listed
from arena.leaderboard import caveats
from arena.leaderboard.marks import marks_of
from arena.llms.models import LLM
from arena.runs.models import NO_REPLY, Result, Run
from arena.stats.scores import Interval
from arena.stats.selection import Contest, Place, Sheet, Standing, average

DEFAULT_MARGIN = 3.0
# Anyone may ask, and a decision reads every reply's score.
_REPLIES_A_UNIT = 100_000
_WORK = Limit(
    "decisions", 300, HOUR, "You have asked for too many large decisions. Choose fewer models or datasets."
)


@dataclass(frozen=True)
class Candidate:
    llm: LLM
    # In the order of the decision's datasets.
    runs: list[Run]
    credit: float
    interval: Interval
    place: Place
    cost_per_1000: float | None
    latency_p50: float | None
    latency_p95: float | None

    @property
    def run_ids(self) -> list[int]:
        return [run.id for run in self.runs]


@dataclass(frozen=True)
class Decision:
    margin: float
    datasets: list[Dataset]
    # The best first.
    candidates: list[Candidate]
    warnings: list[Notice]

    @property
    def best(self) -> Candidate | None:
        return self.candidates[0] if self.candidates else None

    @property
    def cheapest(self) -> Candidate | None:
        return self._least(lambda candidate: candidate.cost_per_1000)

    @property
    def fastest(self) -> Candidate | None:
        return self._least(lambda candidate: candidate.latency_p50)

    @property
    def questions(self) -> int:
        return sum(dataset.content_size for dataset in self.datasets)

    def standing(self, *standings: Standing) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.place.standing in standings]

    def _least(self, figure: Callable[[Candidate], float | None]) -> Candidate | None:
        known = [each for each in self.standing(Standing.BEST, Standing.WITHIN) if figure(each) is not None]
        return min(known, key=lambda candidate: figure(candidate) or 0, default=None)


def decide(
    viewer: User | None,
    dataset_ids: Sequence[int] = (),
    llm_ids: Sequence[int] = (),
    margin: float = DEFAULT_MARGIN,
    *,
    address: str = "",
) -> Decision:
    entrants = find_entrants(dataset_ids, llm_ids)
    work = sum(run.total for model in entrants.models for run in entrants.of_model(model)) // _REPLIES_A_UNIT
    if work and not (viewer and viewer.is_admin):
        _WORK.take(viewer.id if viewer else address, min(work, _WORK.allowed))
    if not (models := entrants.models):
        return Decision(margin, [], [], entrants.notices)
    runs = [entrants.of_model(model) for model in models]
    costs = [_cost_per_1000(model, own) for model, own in zip(models, runs, strict=True)]
    credits = [round(fmean(run.credit or 0 for run in own), 9) for own in runs]
    order = sorted(range(len(models)), key=lambda row: (-credits[row], costs[row] is None, costs[row] or 0))
    contest = Contest([_sheet(viewer, dataset, entrants) for dataset in entrants.datasets], order[0])
    candidates = [
        Candidate(
            models[row],
            runs[row],
            *average([(run.credit or 0, run.interval or (0, 100)) for run in runs[row]], contest.overlap),
            contest.place(row, margin),
            costs[row],
            *_latencies(runs[row]),
        )
        for row in order
    ]
    return Decision(margin, entrants.datasets, candidates, list(_warnings(entrants, candidates)))


def _sheet(viewer: User | None, dataset: Dataset, entrants: Entrants) -> Sheet:
    clusters = np.arange(dataset.content_size, dtype=np.int64)
    scores = np.full((len(entrants.models), dataset.content_size), np.nan)
    for row, run in zip(scores, entrants.on_dataset(dataset), strict=True):
        marks = marks_of(run)
        positions = [mark.position for mark in marks]
        clusters[positions], row[positions] = [mark.cluster for mark in marks], [mark.score for mark in marks]
    # An overlap with a dataset of guesses would show which of them a hidden one holds.
    return Sheet(clusters if may_see_items(viewer, dataset) else clusters ^ dataset.id, scores)


def _cost_per_1000(model: LLM, runs: Sequence[Run]) -> float | None:
    """Of the model's own replies, at its prices now: a judge's calls and a reuse change nothing."""
    prices = model.price_input, model.price_output
    if prices == (None, None):
        return None
    if model.price_cached is not None:
        # Only a reply's own cost says how much of its input was cached.
        mean = db.session.scalar(select(func.avg(Result.cost)).where(*_replies(runs)))
        if mean is not None:
            return 1000 * float(mean)
    means = select(func.avg(Result.input_tokens), func.avg(Result.output_tokens)).where(*_replies(runs))
    sides = list(zip(prices, db.session.execute(means).one(), strict=True))
    if any(price and tokens is None for price, tokens in sides):
        return None
    return sum((price or 0) * float(tokens or 0) for price, tokens in sides) / 1000


def _latencies(runs: Sequence[Run]) -> tuple[float | None, float | None]:
    timed = db.session.scalars(select(Result.latency).where(*_replies(runs), Result.latency.is_not(None)))
    if not len(seconds := np.fromiter(timed, float)):
        return None, None
    median, slow = np.percentile(seconds, [50, 95]).tolist()
    return median, slow


def _replies(runs: Sequence[Run]) -> tuple[ColumnElement[bool], ...]:
    return Result.run_id.in_([run.id for run in runs]), Result.outcome.not_in(NO_REPLY)


def _warnings(entrants: Entrants, candidates: Sequence[Candidate]) -> Iterator[Notice]:
    yield from entrants.notices
    unpriced = [candidate.llm for candidate in candidates if candidate.cost_per_1000 is None]
    if 0 < len(unpriced) < len(candidates):
        yield Notice(
            "decision-no-cost",
            "With no price or no count of tokens, these cannot be named the cheapest: {names}.",
            names=listed(unpriced),
        )
    for dataset in entrants.datasets:
        runs = entrants.on_dataset(dataset)
        for warning in caveats.between(runs):
            yield Notice("on-dataset", "{dataset}: {warning}", dataset=dataset.name, warning=warning)
        for run in runs:
            for each in caveats.within(run):
                yield Notice(
                    "of-cell",
                    "{model} on {dataset}: {warning}",
                    model=run.llm.name,
                    dataset=dataset.name,
                    warning=each,
                )
