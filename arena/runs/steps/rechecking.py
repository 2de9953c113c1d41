"""Checking a run's stored replies again. The caller commits."""

import time

from sqlalchemy import ColumnElement, select, update

from arena.checks import Marker
from arena.checks.preparing import kinds_of, needs_judge
from arena.core.db import db
from arena.datasets.versions import load_items
from arena.runs.eligibility import run_task
from arena.runs.models import NO_REPLY, Outcome, Result, Run
from arena.runs.scoring.warnings import count_results
from arena.runs.selection import chunks, run_positions
from arena.runs.steps.attempt import Columns
from arena.runs.steps.checking import READ, check_quickly

# How long a web request checks before it leaves the work to the worker.
QUICK_SECONDS = 20.0
_REOPENED = {"outcome": Outcome.ANSWERED, "pending": True, "unsure": False, "judge_failed": False}
_NO_VERDICT = {"judge_score": None, "judge_reason": None}


def quick_changes(run: Run) -> list[Columns] | None:
    """The results that today's rules mark otherwise; None where the checks must wait, or take too long."""
    task = run_task(run)
    if needs_judge(task) or any(kind.waits for kind in kinds_of(task)):
        return None
    marker, changes, give_up = Marker(task), [], time.monotonic() + QUICK_SECONDS
    replied = select(*READ, Result.cluster).where(Result.run_id == run.id, Result.outcome.not_in(NO_REPLY))
    for chunk in chunks(run_positions(run), run.repeats):
        items = load_items(run.version_id, chunk)
        for row in (
            db.session.execute(replied.where(Result.position.between(chunk[0], chunk[-1]))).mappings().all()
        ):
            if time.monotonic() > give_up:
                return None
            item = items[row["position"]]
            if (marks := check_quickly(marker, item, row))["checks"] != row["checks"]:
                changes.append(
                    {
                        "position": row["position"],
                        "repeat": row["repeat"],
                        "cluster": task.cluster(item),
                        **marks,
                    }
                )
    return changes


def count_unchecked(run: Run) -> int:
    return count_results(run, _is_unchecked(run))


def reopen_unchecked(run: Run) -> None:
    """The verdicts that were reached stand."""
    unchecked = update(Result).where(Result.run_id == run.id, _is_unchecked(run))
    db.session.execute(unchecked.values(**_REOPENED, **_NO_VERDICT))


def reopen_all(run: Run) -> None:
    replied = update(Result).where(Result.run_id == run.id, Result.outcome.not_in(NO_REPLY))
    # Without its text, an open prompt's reply has nothing for a judge to read.
    replied = replied.where(Result.outcome == Outcome.ANSWERED) if run.subjective else replied
    db.session.execute(replied.values(**_REOPENED, **_NO_VERDICT, checks=None))


def _is_unchecked(run: Run) -> ColumnElement[bool]:
    if run.subjective:
        return (Result.outcome == Outcome.ANSWERED) & Result.judge_score.is_(None)
    return (Result.outcome == Outcome.UNCHECKED) | Result.pending
