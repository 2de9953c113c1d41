"""Background work other than runs. A feature names a `kind` of job, and `schedule`s one for a subject.

A job is leased like a run, and begun again if its worker dies or stops. So its progress belongs in the
feature's own tables, and doing it once more must do no harm.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from flask import Flask, current_app
from sqlalchemy import delete, select, update

from arena.core.columns import now
from arena.core.db import db, upsert
from arena.core.models import Job
from arena.runs.working.leases import LEASE, RENEW_SECONDS
from arena.runs.working.pools import Pools

MAX_JOBS = 64
AFTER_A_FAULT = timedelta(seconds=30)
_FOLLOW_SECONDS = 0.1

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Shift:
    """What a job has from its worker. Once `stopping` is set, it should store what it has and return."""

    stopping: threading.Event
    pools: Pools


Handler = Callable[[str, Shift], None]
_handlers: dict[str, Handler] = {}


def kind(name: str) -> Callable[[Handler], Handler]:
    """Marks the function that carries out such jobs. It gets a thread and an app context of its own."""
    return lambda handler: _handlers.setdefault(name, handler)


def schedule(name: str, subject: str) -> None:
    """One that is under way is done again afterwards. The caller commits, and may then wake a worker."""
    job = upsert(Job).values(kind=name, subject=subject, due_at=now(), asked_again=False)
    db.session.execute(
        job.on_conflict_do_update(index_elements=["kind", "subject"], set_={"asked_again": True})
    )


def is_scheduled(name: str, subject: str) -> bool:
    return db.session.scalar(select(Job.id).filter_by(kind=name, subject=subject)) is not None


def see_through(name: str, subject: str, meanwhile: Callable[[], object] = lambda: None) -> None:
    """For a command: do the job in this process, or wait for the worker that has taken it."""
    app: Flask = current_app._get_current_object()  # type: ignore[attr-defined]
    crew = Crew(app, f"command:{secrets.token_hex(4)}", Pools())
    try:
        while is_scheduled(name, subject):
            crew.take_next((name, subject))
            crew.renew()
            meanwhile()
            db.session.commit()
            time.sleep(_FOLLOW_SECONDS)
    finally:
        crew.stop()


class Crew:
    """The jobs that one process has in hand."""

    def __init__(self, app: Flask, name: str, pools: Pools) -> None:
        self._app, self._name, self._pools = app, name, pools
        self._working: dict[int, tuple[threading.Thread, Shift]] = {}
        self._renewed_at = time.monotonic()

    def take_next(self, only: tuple[str, str] | None = None) -> bool:
        """Start the job that has been due longest, if there is one."""
        due = [Job.due_at <= now(), Job.kind.in_(_handlers), Job.id.not_in(list(self._working))]
        if only:
            due += [Job.kind == only[0], Job.subject == only[1]]
        job = db.session.execute(
            select(Job.id, Job.kind, Job.subject).where(*due).order_by(Job.due_at)
        ).first()
        if job is None or len(self._working) >= MAX_JOBS:
            return False
        lease = update(Job).where(Job.id == job.id, *due).returning(Job.id)
        won = db.session.scalar(lease.values(lease_owner=self._name, due_at=now() + LEASE, asked_again=False))
        db.session.commit()
        if won:
            shift = Shift(threading.Event(), self._pools)
            thread = threading.Thread(target=self._work, args=(*job, shift), name=job.kind, daemon=True)
            self._working[job.id] = thread, shift
            thread.start()
        return True

    def renew(self) -> None:
        """Call this often. It keeps the leases, and stops any job whose lease was lost."""
        if not (working := dict(self._working)) or time.monotonic() - self._renewed_at < RENEW_SECONDS:
            return
        ours = update(Job).where(Job.lease_owner == self._name, Job.id.in_(working)).returning(Job.id)
        kept = set(db.session.scalars(ours.values(due_at=now() + LEASE)))
        db.session.commit()
        self._renewed_at = time.monotonic()
        for job_id in working.keys() - kept:
            working[job_id][1].stopping.set()

    def stop(self) -> None:
        """Wait until every job is done or handed back."""
        working = list(self._working.values())
        for _, shift in working:
            shift.stopping.set()
        for thread, _ in working:
            thread.join()

    def _work(self, job_id: int, name: str, subject: str, shift: Shift) -> None:
        try:
            with self._app.app_context():
                self._carry_out(job_id, name, subject, shift)
        except Exception:
            log.exception("The job %s %s stopped; it resumes when its lease lapses.", name, subject)
        finally:
            del self._working[job_id]

    def _carry_out(self, job_id: int, name: str, subject: str, shift: Shift) -> None:
        ours, pause = (Job.id == job_id) & (Job.lease_owner == self._name), timedelta()
        try:
            _handlers[name](subject, shift)
            if not shift.stopping.is_set():
                db.session.execute(delete(Job).where(ours, ~Job.asked_again))
        except Exception:
            log.exception("The job %s %s failed, and will be tried again.", name, subject)
            db.session.rollback()
            pause = AFTER_A_FAULT
        db.session.execute(update(Job).where(ours).values(lease_owner=None, due_at=now() + pause))
        db.session.commit()
