"""Who works on a run. A lease that is not renewed lapses, and any worker may then take the run over.

All of a model's runs go to one worker at a time, which is how its `concurrency` holds across machines.

A run is never interrupted, so sharing fairly means keeping room: a person gets another of a worker's places
only while more are free than they hold. Someone who holds none always gets one, also on a busy model.
"""

from collections.abc import Collection
from datetime import timedelta

from sqlalchemy import Select, case, func, select, tuple_, update

from arena.core.columns import now
from arena.core.db import db, lock
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.runs.models import ACTIVE, Run, Status

LEASE = timedelta(seconds=12)
RENEW_SECONDS = 3.0
RUNS_PER_MODEL = 4
MAX_RUNS = 256
# Each call at once is a thread and a socket, and a member chooses how many their own model gets.
_PLACES = case((LLM.approved, 1), else_=(LLM.concurrency + 7) // 8)
# A model and its variants share one `concurrency`, so one worker serves them all.
_ENDPOINT = func.coalesce(LLM.base_id, LLM.id)


def claim_next(worker: str, busy: Collection[int], only: int | Collection[int] | None = None) -> Run | None:
    """Lease the oldest run of whoever holds least; with `only`, one of those."""
    waiting = _open_to(worker, free=MAX_RUNS - len(busy)).where(Run.id.not_in(busy))
    if only is not None:
        waiting = waiting.where(Run.id.in_([only] if isinstance(only, int) else only))
    while run := db.session.scalar(waiting.limit(1)):
        lock(LLM, db.session.scalar(select(_ENDPOINT).where(LLM.id == run.llm_id)) or run.llm_id)
        lock(Run, run.id)
        if db.session.scalar(waiting.where(Run.id == run.id)):
            run.status, run.lease_owner, run.lease_expires_at = Status.RUNNING, worker, now() + LEASE
            run.started_at, run.completed_at_start = now(), run.completed
            db.session.commit()
            db.session.expunge(run)
            return run
        db.session.rollback()
    db.session.rollback()
    return None


def _open_to(worker: str, free: int) -> Select[Run]:
    """The waiting runs that `worker` may take, the first in turn first."""
    person = func.coalesce(Run.author_id, 0)
    leased = (
        select(Run.llm_id).where(Run.status == Status.RUNNING, Run.lease_expires_at >= now()).correlate(None)
    )
    here = leased.where(Run.lease_owner == worker)
    places = (
        here.with_only_columns(person.label("person"), func.sum(_PLACES).label("held"))
        .join(LLM, LLM.id == Run.llm_id)
        .group_by("person")
        .subquery()
    )
    held = func.coalesce(places.c.held, 0)
    on_a_full_model = Run.llm_id.in_(here.group_by(Run.llm_id).having(func.count() >= RUNS_PER_MODEL))
    on_it_already = tuple_(Run.llm_id, person).in_(here.add_columns(person))
    elsewhere = select(_ENDPOINT).where(LLM.id.in_(leased.where(Run.lease_owner != worker))).correlate(None)
    return (
        select(Run)
        .outerjoin(places, places.c.person == person)
        .where(Run.status.in_(ACTIVE), Run.lease_expires_at.is_(None) | (Run.lease_expires_at < now()))
        .where(Run.llm_id.not_in(select(LLM.id).where(_ENDPOINT.in_(elsewhere))))
        .where(held < max(free, 1), ~(on_a_full_model & on_it_already))
        .order_by(held, Run.id)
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
