"""A run's score on each question, which is what paired tests work on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import func, select

from arena.core.db import db
from arena.core.items import Item
from arena.datasets.versions import load_items
from arena.runs.models import Result, Run
from arena.runs.scoring.clusters import corrected_clusters
from arena.runs.scoring.repeats import answers_at, score_column
from arena.runs.selection import chunks


class Mark(NamedTuple):
    position: int
    subject: str
    cluster: int
    # From 0 to 100: the mean over the question's repeats.
    score: float


def marks_of(run: Run) -> list[Mark]:
    """In the file's order, without the questions that have no score."""
    score, clusters = score_column(run), corrected_clusters(run)
    rows = db.session.execute(
        select(Result.position, func.min(Result.subject), func.min(Result.cluster), func.avg(score))
        .where(Result.run_id == run.id, score.is_not(None))
        .group_by(Result.position)
        .order_by(Result.position)
    )
    return [
        Mark(position, subject, clusters.get(position, cluster or 0), float(mean))
        for position, subject, cluster, mean in rows
    ]


def items_at(version_id: int, positions: Sequence[int]) -> Iterator[Item]:
    """In the order given, a batch in memory at a time."""
    for batch in chunks(positions):
        items = load_items(version_id, batch)
        yield from (items[position] for position in batch)


def usual_answers(run: Run, marks: Sequence[Mark]) -> Iterator[tuple[str, str | None]]:
    """Each question's outcome and answer; with repeats, the most common."""
    return (answers.most_common(1)[0][0] for answers in answers_at(run, [mark.position for mark in marks]))
