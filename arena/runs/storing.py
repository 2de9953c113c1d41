"""Adding a batch of replies or verdicts to a run that is locked. The caller commits."""

from collections import Counter

from sqlalchemy import update

from arena.core.db import db, upsert
from arena.runs.asking import Attempt
from arena.runs.models import Result, Run


def store_results(run: Run, batch: list[Attempt]) -> None:
    rows = [{"run_id": run.id, **attempt.columns} for attempt in batch]
    db.session.execute(upsert(Result).on_conflict_do_nothing(), rows)
    run.counts = dict(Counter(run.counts) + Counter(row["outcome"] for row in rows))
    run.input_tokens += sum(row["input_tokens"] or 0 for row in rows)
    run.output_tokens += sum(row["output_tokens"] or 0 for row in rows)
    if costs := [row["cost"] for row in rows if row["cost"] is not None]:
        run.cost = (run.cost or 0) + sum(costs)
    if answered := [attempt for attempt in batch if attempt.columns["reply"] is not None]:
        run.temperature = answered[-1].temperature


def store_verdicts(run: Run, batch: list[Attempt]) -> None:
    db.session.execute(update(Result), [{"run_id": run.id, **attempt.columns} for attempt in batch])
    run.judged += sum(attempt.columns["judge_score"] is not None for attempt in batch)
