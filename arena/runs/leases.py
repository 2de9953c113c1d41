"""Who works on a run. A lease that is not renewed lapses, and any worker may then take the run over.

All of a model's runs go to one worker at a time, which is how its `concurrency` holds across machines.
"""

from collections.abc import Collection
from datetime import timedelta

from sqlalchemy import ColumnElement, Select, case, func, select, update

from arena.core.columns import now
from arena.core.db import db, lock
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.runs.models import ACTIVE, Run, Status

LEASE = timedelta(seconds=12)
RENEW_SECONDS = 3.0
RUNS_PER_MODEL = 4


def claim_next(worker: str, busy: Collection[int], only: int | None = None) -> Run | None:
    """Lease the oldest run that `worker` may take and is not `busy` with; with `only`, just that run."""
    waiting = select(Run).where(_is_waiting(), Run.id.not_in(busy), Run.llm_id.not_in(_full_models(worker)))
    if only is not None:
        waiting = waiting.filter_by(id=only)
    while run := db.session.scalar(waiting.order_by(Run.id).limit(1)):
        lock(LLM, run.llm_id)
        lock(Run, run.id)
        if db.session.scalar(waiting.filter_by(id=run.id)):
            run.status, run.lease_owner, run.lease_expires_at = Status.RUNNING, worker, now() + LEASE
            run.started_at, run.completed_at_start = now(), run.completed
            db.session.commit()
            db.session.expunge(run)
            return run
        db.session.rollback()
    db.session.rollback()
    return None


def _is_waiting() -> ColumnElement[bool]:
    return Run.status.in_(ACTIVE) & (Run.lease_expires_at.is_(None) | (Run.lease_expires_at < now()))


def _full_models(worker: str) -> Select[int]:
    elsewhere = func.max(case((Run.lease_owner == worker, 0), else_=1)) == 1
    return (
        select(Run.llm_id)
        .where(Run.status == Status.RUNNING, Run.lease_expires_at >= now())
        .group_by(Run.llm_id)
        .having(elsewhere | (func.count() >= RUNS_PER_MODEL))
        .correlate(None)
    )


def hold(run_id: int, worker: str) -> Run | None:
    """Lock the run and renew its lease; None if it was deleted or taken over. The caller commits."""
    run = lock(Run, run_id)
    if run is None or run.lease_owner != worker:
        return None
    run.lease_expires_at = now() + LEASE
    return run


def hold_to_end(run: Run, worker: str) -> Run | None:
    """Like `hold`, for storing a score, which refers to the model and the dataset.

    Deleting either locks it and then its runs; locking in the same order prevents a deadlock.
    """
    for table, row_id in ((LLM, run.llm_id), (Dataset, run.dataset_id)):
        db.session.execute(select(table.id).filter_by(id=row_id).with_for_update(read=True, key_share=True))
    return hold(run.id, worker)


def is_wanted(run_id: int, worker: str) -> bool:
    still = select(Run.id).filter_by(id=run_id, lease_owner=worker, status=Status.RUNNING)
    return db.session.scalar(still) is not None


def release(run_id: int, worker: str) -> None:
    """Let go at once. An unfinished run goes back to the queue, for the next worker to resume."""
    status = case((Run.status == Status.RUNNING, Status.QUEUED.value), else_=Run.status)
    mine = update(Run).filter_by(id=run_id, lease_owner=worker)
    db.session.execute(mine.values(status=status, lease_owner=None, lease_expires_at=None))
    db.session.commit()
