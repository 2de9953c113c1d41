"""The worker: takes runs and other jobs as it is woken or as it sweeps, and gives each a thread."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Collection
from datetime import timedelta

from flask import Flask
from sqlalchemy import delete, func, select
from sqlalchemy.exc import SQLAlchemyError

from arena.core.columns import now
from arena.core.db import db, outage_cause, upsert
from arena.core.jobs import housekeeping, queue
from arena.runs.models import Run, WorkerPulse
from arena.runs.working import leases
from arena.runs.working.execution import Execution
from arena.runs.working.jobs import Crew
from arena.runs.working.pools import Pools

POLL_SECONDS = 0.03
SWEEP_SECONDS = 2.0
PULSE_SECONDS = 5.0
PULSE_LIFETIME = timedelta(seconds=20)
HOUSEKEEPING_SECONDS = 60.0

log = logging.getLogger(__name__)


def live_workers() -> int:
    return db.session.scalar(select(func.count()).where(WorkerPulse.seen_at > now() - PULSE_LIFETIME)) or 0


class _Every:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._next = seconds, 0.0

    def is_due(self) -> bool:
        due = time.monotonic() >= self._next
        if due:
            self._next = time.monotonic() + self._seconds
        return due


class Worker:
    """With `only_run`, it works on one run or a few, and leaves the queue to the service's workers."""

    def __init__(self, app: Flask, *, only_run: int | Collection[int] | None = None) -> None:
        self._app, self._only_run = app, only_run
        self._name = f"{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(4)}"
        self._stopping = threading.Event()
        self._look_again = threading.Event()
        self._threads: dict[int, threading.Thread] = {}
        self._pools = Pools()
        self._crew = Crew(app, self._name, self._pools)
        self._sweep = _Every(SWEEP_SECONDS)
        self._pulse = _Every(PULSE_SECONDS)
        self._housekeeping = _Every(HOUSEKEEPING_SECONDS)

    def run(self) -> None:
        """Work until `stop`; then let the calls in flight finish, store them, and hand the runs back."""
        log.info("The worker %s is ready.", self._name)
        with self._app.app_context():
            # A busy worker looks less often, so that an idle one gets the next model.
            while not self._stopping.wait(POLL_SECONDS * min(1 + len(self._threads), 4)):
                try:
                    self._tick()
                except SQLAlchemyError as error:
                    log.warning("The worker waits for the database: %s", outage_cause(error))
                    self._stopping.wait(1)
                finally:
                    db.session.remove()
        self._crew.stop()
        for thread in list(self._threads.values()):
            thread.join()
        self._forget_pulse()

    def stop(self) -> None:
        self._stopping.set()

    def wake(self) -> None:
        self._look_again.set()

    def _tick(self) -> None:
        serves_all = self._only_run is None
        has_room = len(self._threads) < leases.MAX_RUNS
        woken = serves_all and has_room and queue().take_wake_up()
        if woken or self._look_again.is_set() or self._sweep.is_due():
            self._look_again.clear()
            if serves_all and self._crew.take_next():
                self._look_again.set()
            if run := leases.claim_next(self._name, list(self._threads), self._only_run):
                thread = threading.Thread(
                    target=self._execute, args=(run,), name=f"run-{run.id}", daemon=True
                )
                self._threads[run.id] = thread
                thread.start()
                self._look_again.set()
        self._crew.renew()
        if serves_all and self._pulse.is_due():
            pulse = upsert(WorkerPulse).values(name=self._name, seen_at=now())
            db.session.execute(pulse.on_conflict_do_update(index_elements=["name"], set_={"seen_at": now()}))
            db.session.execute(delete(WorkerPulse).where(WorkerPulse.seen_at < now() - PULSE_LIFETIME))
            db.session.commit()
        if serves_all and self._housekeeping.is_due():
            threading.Thread(target=self._keep_house, name="housekeeping", daemon=True).start()

    def _execute(self, run: Run) -> None:
        about = {"fields": {"run_id": run.id}}
        log.info(
            "Run %d starts, with %d of %d results stored.", run.id, run.completed, run.total, extra=about
        )
        try:
            with self._app.app_context():
                Execution(run, self._name, self._pools, self._stopping).carry_out()
                leases.release(run.id, self._name)
        except Exception:
            log.exception("Run %d stopped; it resumes when its lease lapses.", run.id, extra=about)
        finally:
            del self._threads[run.id]
            self._look_again.set()

    def _keep_house(self) -> None:
        try:
            with self._app.app_context():
                housekeeping.send()
        except Exception:
            log.exception("Housekeeping failed.")

    def _forget_pulse(self) -> None:
        with self._app.app_context():
            try:
                db.session.execute(delete(WorkerPulse).filter_by(name=self._name))
                db.session.commit()
            except SQLAlchemyError:
                log.warning("The worker stopped without the database.")
