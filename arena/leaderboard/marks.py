"""A run's score on each question, which is what paired tests work on."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import case, func, select

from arena.core.db import db
from arena.core.items import Item, cluster_of
from arena.datasets.content import load_items
from arena.runs.models import Outcome, Result, Run
from arena.runs.selection import chunks


class Mark(NamedTuple):
    position: int
    subject: str
    cluster: int
    # From 0 to 100: the mean over the question's repeats.
    score: float


def marks_of(run: Run) -> list[Mark]:
    """In the file's order, without the questions that have no score."""
    score = (
        Result.judge_score if run.subjective else case((Result.outcome == Outcome.CORRECT, 100.0), else_=0.0)
    )
    rows = db.session.execute(
        select(Result.position, Result.subject, func.avg(score))
        .where(Result.run_id == run.id, score.is_not(None))
        .group_by(Result.position, Result.subject)
        .order_by(Result.position)
    ).all()
    items = items_at(run, [row.position for row in rows])
    return [
        Mark(position, subject, cluster_of(item), float(mean))
        for (position, subject, mean), item in zip(rows, items, strict=True)
    ]


def items_at(run: Run, positions: Sequence[int]) -> Iterator[Item]:
    """In the order given, a batch in memory at a time."""
    for batch in chunks(positions):
        items = load_items(run.version_id, batch)
        yield from (items[position] for position in batch)


def usual_answers(run: Run, marks: Sequence[Mark]) -> Iterator[tuple[str, str | None]]:
    """Each question's outcome and answer; with repeats, the most common."""
    for batch in chunks([mark.position for mark in marks]):
        given: defaultdict[int, Counter[tuple[str, str | None]]] = defaultdict(Counter)
        results = select(Result.position, Result.outcome, Result.answer).filter_by(run_id=run.id)
        for position, outcome, answer in db.session.execute(results.where(Result.position.in_(batch))):
            given[position][outcome, answer] += 1
        yield from (given[position].most_common(1)[0][0] for position in batch)
