"""Which of a run's replies people can review, in what order, and which reviews count.

The replies stand in one shuffled order, and the sample is that order up to the first reply that nobody has
scored. So it is random whoever walks away from a reply, and stays so when a retry or regrade adds replies.
"""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from itertools import takewhile
from statistics import fmean
from typing import Any, NamedTuple

from sqlalchemy import Select, case, func, select

from arena.core.db import db
from arena.reviews.models import Review
from arena.runs.models import UNSCORED, Outcome, Result, Run
from arena.stats.correction import Scored

# A position and a repeat.
Slot = tuple[int, int]


class Candidate(NamedTuple):
    slot: Slot
    cluster: int
    # None where no judge gave a score.
    judge_score: float | None


@dataclass(frozen=True)
class Pool:
    # Shuffled.
    candidates: list[Candidate]
    # The replies of an objective run that rules passed or failed.
    settled: list[Scored]
    reviews: list[Review]

    def scores(self) -> dict[Slot, float]:
        """People's mean for each reply that anyone has scored."""
        given: defaultdict[Slot, list[float]] = defaultdict(list)
        for review in self.reviews:
            if review.score is not None:
                given[review.slot].append(review.score)
        return {slot: fmean(scores) for slot, scores in given.items()}

    def sample(self) -> list[tuple[Candidate, float]]:
        scores = self.scores()
        return [
            (each, scores[each.slot]) for each in takewhile(lambda each: each.slot in scores, self.candidates)
        ]


def pool_of(run: Run) -> Pool:
    is_failed_by_some = Result.judge_score.is_not(None) & Result.outcome.not_in((Outcome.CORRECT, *UNSCORED))
    rows: Select[*tuple[Any, ...]] = select(
        *(Result.position, Result.repeat, func.coalesce(Result.cluster, Result.position)),
        *(Result.outcome, Result.judge_score, Result.unsure, case((is_failed_by_some, Result.checks))),
    )
    candidates, settled = [], []
    for position, repeat, cluster, outcome, score, unsure, checks in db.session.execute(
        rows.where(Result.run_id == run.id)
    ):
        if run.subjective:
            if outcome == Outcome.ANSWERED:
                candidates.append(Candidate((position, repeat), cluster, score))
        elif outcome not in UNSCORED:
            if unsure or (score is not None and not any(map(_fails_by_rule, checks or ()))):
                candidates.append(Candidate((position, repeat), cluster, None if unsure else score))
            else:
                settled.append(Scored(cluster, 100 * (outcome == Outcome.CORRECT)))
    # With the time in it, nobody can know the order before the run exists, and arrange a file to suit.
    seed = f"{run.id} {run.add_time.timestamp()}"
    candidates.sort(key=lambda each: hashlib.blake2b(f"{seed} {each.slot}".encode(), digest_size=8).digest())
    reviews = db.session.scalars(select(Review).filter_by(run_id=run.id).order_by(Review.id))
    return Pool(candidates, settled, list(reviews))


def _fails_by_rule(verdict: dict[str, Any]) -> bool:
    return verdict["passed"] is False and "score" not in verdict and not verdict.get("unsure")
