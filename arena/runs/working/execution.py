"""Carrying one leased run to its end: get the replies that it lacks, check them, and score."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import ParamSpec, TypeVar

from sqlalchemy import update

from arena.caller import CallFailed, Connection
from arena.core.columns import now
from arena.core.db import OUTAGES, db
from arena.core.errors import ArenaError
from arena.core.places import on_behalf_of
from arena.llms import calls
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.runs.eligibility import (
    CannotRun,
    check_can_go_on,
    check_recipient,
    endpoint_columns,
    is_confidential,
)
from arena.runs.models import Run, Status
from arena.runs.reports import get_run
from arena.runs.scoring import tally
from arena.runs.selection import CHUNK, chunks, run_positions
from arena.runs.signals import run_finished
from arena.runs.spending import Spending
from arena.runs.steps.attempt import Attempt
from arena.runs.steps.backlog import Backlog
from arena.runs.steps.storing import store_results, store_verdicts
from arena.runs.working import leases
from arena.runs.working.outages import patiently
from arena.runs.working.pools import Pool, Pools
from arena.runs.working.pump import Breaker, Call, Pump

# For checks that call no model, such as a webhook or a sandbox.
CHECKING_THREADS = 4

log = logging.getLogger(__name__)
Step = ParamSpec("Step")
Value = TypeVar("Value")
Source = Callable[[Sequence[int]], list[Value]]
Store = Callable[[Run, list[Attempt]], None]


class Execution:
    def __init__(self, run: Run, worker: str, pools: Pools, stopping: threading.Event) -> None:
        # `run` belongs to no session: it is a copy of the settings, readable whatever befalls the row.
        self._run, self._worker, self._pools, self._stopping = run, worker, pools, stopping
        self._interrupted = False
        self._spending = Spending(run)
        self._renewed_at = time.monotonic()

    def carry_out(self) -> None:
        try:
            self._work()
        except OUTAGES:
            raise
        except CallFailed as error:
            self._patiently(self._end, fatal=error.message, failure=error)
        except ArenaError as error:
            self._patiently(self._end, fatal=error.message)
        except Exception:
            log.exception("Run %d met a fault of ours.", self._run.id)
            self._patiently(
                self._end, fatal="An internal error stopped this run; the worker's log has the details."
            )
        self._patiently(self._spending.settle)

    def _patiently(self, step: Callable[Step, Value], *args: Step.args, **options: Step.kwargs) -> Value:
        return patiently(partial(step, *args, **options), self._stopping)

    def _work(self) -> None:
        run, failure = self._run, None
        model, judge, backlog = self._patiently(self._begin)
        if run.reuse or run.imported:
            self._check_alone(backlog.reusable, store_results)
        if not (self._interrupted or run.imported):
            breaker = self._call(model, backlog.questions, store_results)
            if breaker.fatal:
                raise breaker.fatal
            failure = breaker.last_failure
        if not self._interrupted and (judge or not run.subjective) and self._patiently(backlog.has_pending):
            if judge:
                breaker = self._call(judge, backlog.checks, store_verdicts)
            else:
                breaker = self._check_alone(partial(backlog.checks, None), store_verdicts)
            failure = breaker.last_failure or failure
        if not self._interrupted:
            self._patiently(self._end, failure=failure)

    def _begin(self) -> tuple[LLM, LLM | None, Backlog]:
        """The model and the judge as they are now; a change to either waits for the next run."""
        model, judge = check_can_go_on(self._run)
        if self._run.completed < self._run.total and not self._run.imported:
            columns = endpoint_columns(self._run, model)
            db.session.execute(update(Run).filter_by(id=self._run.id).values(columns))
            self._run.endpoint_digest = str(columns["endpoint_digest"])
        backlog = Backlog(self._run)
        db.session.commit()
        db.session.expunge_all()
        return model, judge, backlog

    def _call(
        self, llm: LLM, source: Callable[[Connection, Sequence[int]], list[Call]], store: Store
    ) -> Breaker:
        halt, tab = threading.Event(), self._spending.tab_for(llm)
        with (
            closing(calls.connect(llm, background=True, cancel=halt, tab=tab)) as connection,
            self._pools.for_model(llm.endpoint_id, connection.concurrency) as pool,
        ):
            return self._pump(Pump(pool, halt), self._each_chunk(partial(source, connection), llm.id), store)

    def _check_alone(self, source: Source[Call], store: Store) -> Breaker:
        """These checks cost nothing to repeat, so many are stored at a time."""
        with closing(Pool(CHECKING_THREADS)) as pool:
            pump = Pump(pool, threading.Event(), batch=CHUNK)
            return self._pump(pump, self._each_chunk(source), store)

    def _pump(self, pump: Pump, batches: Iterator[list[Call]], store: Store) -> Breaker:
        # A call asks the database for its slot in the model's budget.
        patient = (partial(patiently, call, self._stopping) for batch in batches for call in batch)
        waiting = (partial(on_behalf_of, self._run.author_id, call) for call in patient)
        try:
            pump.run(waiting, partial(self._checkpoint, store))
        finally:
            pump.halt()
        return pump.breaker

    def _each_chunk(self, source: Source[Value], recipient_id: int | None = None) -> Iterator[list[Value]]:
        for chunk in chunks(self._patiently(run_positions, self._run), self._run.repeats):
            # Where few chunks have work in them, finding it can outlast a lease.
            if self._lease_needs_renewing() and not self._checkpoint(store_results, []):
                return
            yield self._patiently(self._load, source, chunk, recipient_id)

    def _load(self, source: Source[Value], chunk: Sequence[int], recipient_id: int | None) -> list[Value]:
        # Checked after loading, so that no prompt was built from examples that had gone.
        if loaded := source(chunk):
            run = get_run(self._run.id)
            if run.shots and run.examples_version_id is None:
                raise CannotRun("The dataset that the examples came from has been deleted. Start a new run.")
            if recipient_id and is_confidential(run):
                check_recipient(get_llm(recipient_id), confidential=True)
        db.session.commit()
        return loaded

    def _checkpoint(self, store: Store, batch: list[Attempt]) -> bool:
        self._patiently(self._spending.make_room, batch)
        wanted = self._patiently(self._save, store, batch)
        self._interrupted |= self._stopping.is_set() or not wanted
        return not self._interrupted

    def _save(self, store: Store, batch: list[Attempt]) -> bool:
        run_id = self._run.id
        if batch or self._lease_needs_renewing():
            # A second UPDATE of the run would make PostgreSQL lock its model, and deadlock with a deletion.
            with db.session.no_autoflush:
                run = leases.hold(run_id, self._worker)
                if run and batch:
                    store(run, batch)
            wanted = run is not None and run.status == Status.RUNNING
            db.session.commit()
            self._renewed_at = time.monotonic()
        else:
            wanted = leases.is_wanted(run_id, self._worker)
            db.session.commit()
        return wanted

    def _lease_needs_renewing(self) -> bool:
        return time.monotonic() - self._renewed_at > leases.RENEW_SECONDS

    def _end(self, *, fatal: str | None = None, failure: CallFailed | None = None) -> None:
        db.session.rollback()
        run = leases.hold_to_end(self._run, self._worker)
        if run and run.status == Status.RUNNING:
            cause = _public_cause(run, failure) if failure else None
            if fatal:
                tally.recount(run)
                run.status, run.error = Status.FAILED, cause or fatal
            else:
                tally.conclude(run, cause)
            run.finished_at = run.finished_at or now()
            run.lease_owner = run.lease_expires_at = None
            run_finished.send(run)
            log.info("Run %d is %s.", run.id, run.status, extra={"fields": {"run_id": run.id}})
        db.session.commit()


def _public_cause(run: Run, failure: CallFailed) -> str:
    """Anyone can read a run's error, and a provider's complaint may quote a hidden question."""
    ours, _, quoted = failure.message.partition(": ")
    if quoted and is_confidential(run):
        return f"{ours}. The run's items have the provider's words."
    return failure.message
