"""Adding a batch of replies or verdicts to a run that is locked. The caller commits."""

from collections import Counter

from sqlalchemy import bindparam, update

from arena.core.db import db, upsert
from arena.runs.models import Outcome, Result, Run
from arena.runs.steps.attempt import Attempt, Columns


def store_results(run: Run, batch: list[Attempt]) -> None:
    rows = [{"run_id": run.id, **attempt.columns} for attempt in batch]
    db.session.execute(upsert(Result).on_conflict_do_nothing(), rows)
    _count(run, rows)
    run.reused += sum(row["reused"] for row in rows)
    run.input_tokens += sum(row["input_tokens"] or 0 for row in rows)
    run.output_tokens += sum(row["output_tokens"] or 0 for row in rows)
    if costs := [row["cost"] for row in rows if row["cost"] is not None]:
        run.cost = (run.cost or 0) + sum(costs)
    if answered := [attempt for attempt in batch if attempt.columns["reply"] is not None]:
        run.temperature = answered[-1].temperature


def store_verdicts(run: Run, batch: list[Attempt]) -> None:
    """Of results that were pending."""
    rows = [attempt.columns for attempt in batch]
    change_results(run.id, rows)
    run.counts = dict(Counter(run.counts) - Counter({Outcome.ANSWERED: len(rows)}))
    _count(run, rows)


def change_results(run_id: int, rows: list[Columns]) -> None:
    """Each row has a position, a repeat, and the same other columns."""
    table = Result.metadata.tables[Result.__tablename__]
    place = {"run_id": run_id, "position": bindparam("at_position"), "repeat": bindparam("at_repeat")}
    renamed = {"position": "at_position", "repeat": "at_repeat"}
    values = [{renamed.get(name, name): value for name, value in row.items()} for row in rows]
    db.session.execute(update(table).filter_by(**place), values)


def _count(run: Run, rows: list[Columns]) -> None:
    run.counts = dict(Counter(run.counts) + Counter(row["outcome"] for row in rows))
    run.unsure += sum(row["unsure"] for row in rows)
    run.judged += sum(row["judge_score"] is not None for row in rows)
