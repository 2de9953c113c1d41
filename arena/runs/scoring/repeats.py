"""What asking each question several times shows: the chances of a pass, and where a model wavers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Select, case, func, select

from arena.core.db import db
from arena.core.notices import Notice
from arena.core.paging import Page
from arena.datasets.versions import load_items
from arena.runs.models import UNSCORED, Outcome, Result, Run
from arena.runs.selection import chunks
from arena.stats.repeats import pass_all, pass_any, pass_at

# A judge's scores for one prompt must lie this far apart; a pass and a failure always do.
WAVERING_POINTS = 20
_USUAL_K = (1, 2, 3, 5, 10, 20, 50)

Answers = Counter[tuple[str, str | None]]


def score_column(run: Run) -> ColumnElement[Any]:
    """A result's score from 0 to 100, and NULL where it is left out."""
    if run.subjective:
        return Result.judge_score.expression
    return case((Result.outcome == Outcome.CORRECT, 100.0), (Result.outcome.not_in(UNSCORED), 0.0))


def repeat_figures(run: Run) -> dict[str, Any]:
    if run.repeats == 1:
        return {}
    figures = {"wavering": _count(_wavering(run))}
    if run.subjective:
        return figures
    counts = select(func.count().filter(Result.outcome == Outcome.CORRECT), func.count())
    scored = counts.where(Result.run_id == run.id, Result.outcome.not_in(UNSCORED)).group_by(Result.position)
    if not (tries := Counter((passed, n) for passed, n in db.session.execute(scored))):
        return figures
    chances = {k: pass_at(k, tries) for k in (*_USUAL_K, run.repeats) if k <= run.repeats}
    return figures | {
        "pass_any": pass_any(tries),
        "pass_all": pass_all(tries),
        "pass_at_k": [{"k": k, "credit": credit} for k, credit in chances.items() if credit is not None],
    }


def wasted_repeats(run: Run) -> Iterator[Notice]:
    if run.repeats > 1 and run.temperature == 0:
        yield Notice(
            "repeats-at-zero",
            "At temperature 0 a model mostly gives the same reply, so the {repeats} repeats may be wasted. "
            "Set a temperature in its params, or in a variant's, to see how it varies.",
            repeats=run.repeats,
        )


def wavering_questions(run: Run, page: int, page_size: int) -> Page[dict[str, Any]]:
    """The most divided first. The caller checks who may see them."""
    statement = _wavering(run)
    figures = statement.selected_columns
    divided = (figures.highest - figures.credit) * (figures.credit - figures.lowest)
    shown = (
        statement.order_by(divided.desc(), Result.position).limit(page_size).offset((page - 1) * page_size)
    )
    rows = db.session.execute(shown).all()
    positions = [row.position for row in rows]
    items = load_items(run.version_id, positions)
    questions = [
        {
            **row._asdict(),
            "item": items[row.position],
            "answers": [
                {"outcome": outcome, "answer": answer, "count": count}
                for (outcome, answer), count in answers.most_common()
            ],
        }
        for row, answers in zip(rows, answers_at(run, positions), strict=True)
    ]
    return Page(questions, _count(statement), page, page_size)


def answers_at(run: Run, positions: Sequence[int]) -> Iterator[Answers]:
    """How often each outcome and answer came, question by question."""
    results = select(Result.position, Result.outcome, Result.answer).filter_by(run_id=run.id)
    for chunk in chunks(positions):
        given: defaultdict[int, Answers] = defaultdict(Counter)
        in_order = results.where(Result.position.in_(chunk)).order_by(Result.position, Result.repeat)
        for position, outcome, answer in db.session.execute(in_order):
            given[position][outcome, answer] += 1
        yield from (given[position] for position in chunk)


def _wavering(run: Run) -> Select[*tuple[Any, ...]]:
    score = score_column(run)
    lowest, highest = func.min(score).label("lowest"), func.max(score).label("highest")
    return (
        select(Result.position, func.avg(score).label("credit"), lowest, highest)
        # A call that failed says nothing of the model's mind.
        .where(Result.run_id == run.id, Result.outcome != Outcome.FAILED)
        .group_by(Result.position)
        .having(highest - lowest >= WAVERING_POINTS)
    )


def _count(statement: Select[*tuple[Any, ...]]) -> int:
    return db.session.scalar(select(func.count()).select_from(statement.subquery())) or 0
