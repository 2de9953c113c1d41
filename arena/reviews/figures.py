"""What the reviews of a run come to."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from sqlalchemy import exists, select

from arena.core.db import db, lock
from arena.leaderboard.scoring import begin_change
from arena.reviews.models import Review
from arena.reviews.sample import Candidate, Pool, pool_of
from arena.runs.models import Run, Status
from arena.runs.signals import run_finished
from arena.stats.clusters import Sample
from arena.stats.correction import Scored, corrected
from arena.stats.scores import Interval

# With fewer, neither the weight nor the spread can be trusted.
ENOUGH_REVIEWS = 30
# On open prompts, a judge agrees with people when it is this near.
NEAR = 20
_PASS_MARK = 50


@dataclass(frozen=True)
class Figures:
    reviewable: int
    reviewed: int
    # How many must be reviewed before there is a corrected score.
    needed: int
    corrected: dict[str, Any] | None
    agreement: float | None
    agreement_interval: Interval | None
    # The judge's mean less people's, on the sample.
    bias: float | None
    bias_interval: Interval | None
    disagreements: list[tuple[Candidate, float]]
    # How many replies each person has scored.
    reviewers: Counter[int | None]


def figures_of(run: Run, pool: Pool) -> Figures:
    sample, needed = pool.sample(), min(ENOUGH_REVIEWS, len(pool.candidates))
    gaps = [(each, score, each.judge_score - score) for each, score in sample if each.judge_score is not None]
    agreed = {each.slot: _agrees(run, score + gap, score) for each, score, gap in gaps}
    shares = Sample.of((each.cluster, 100 * agreed[each.slot]) for each, *_ in gaps)
    bias = Sample.of((each.cluster, gap) for each, _, gap in gaps)
    worst = sorted(gaps, key=lambda row: -abs(row[2]))
    return Figures(
        reviewable=len(pool.candidates),
        reviewed=len(sample),
        needed=needed,
        corrected=_corrected(pool, sample) if len(sample) >= needed > 0 else None,
        agreement=shares.mean if gaps else None,
        agreement_interval=shares.pass_interval() if gaps else None,
        bias=bias.mean if gaps else None,
        bias_interval=bias.mean_test().interval if gaps else None,
        disagreements=[(each, score) for each, score, _ in worst if not agreed[each.slot]],
        reviewers=Counter(review.author_id for review in pool.reviews if review.score is not None),
    )


def renew_figures(run: Run) -> Figures:
    """After a change of reviews is committed. They take long, and SQLite's one lock stops every writer."""
    grounds = _grounds(run.id)
    figures = figures_of(run, pool_of(run))
    # Whoever has changed the grounds since stores newer figures.
    if (locked := lock(Run, run.id)) and _grounds(run.id) == grounds:
        _store(locked, figures)
    db.session.commit()
    return figures


def _grounds(run_id: int) -> list[object]:
    verdicts = select(Run.status, Run.finished_at, Run.counts, Run.credit, Run.unsure).filter_by(id=run_id)
    scores = select(Review.id, Review.score).where(Review.run_id == run_id, Review.score.is_not(None))
    return [*db.session.execute(verdicts), *db.session.execute(scores.order_by(Review.id))]


def _store(run: Run, figures: Figures) -> None:
    """On the locked run, where its cell reads them too."""
    earlier, is_scored = run.corrected, run.status == Status.DONE
    run.reviewed = figures.reviewed
    run.agreement, run.corrected = (figures.agreement, figures.corrected) if is_scored else (None, None)
    if run.corrected != earlier:
        begin_change(run.llm_id)


@run_finished.connect
def _follow_new_verdicts(run: Run) -> None:
    if db.session.scalar(select(exists().where(Review.run_id == run.id))):
        _store(run, figures_of(run, pool_of(run)))


def _agrees(run: Run, judge: float, people: float) -> bool:
    return abs(judge - people) <= NEAR if run.subjective else (judge >= _PASS_MARK) == (people >= _PASS_MARK)


def _corrected(pool: Pool, sample: list[tuple[Candidate, float]]) -> dict[str, Any]:
    known = [each.judge_score for each in pool.candidates if each.judge_score is not None]
    usual = fmean(known) if known else 0.0
    judged = [
        Scored(each.cluster, usual if each.judge_score is None else each.judge_score)
        for each in pool.candidates
    ]
    credit, interval, weight = corrected(judged, dict(enumerate(score for _, score in sample)), pool.settled)
    return {"credit": credit, "interval": list(interval), "weight": weight, "reviewed": len(sample)}
