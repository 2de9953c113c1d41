"""Carrying one leased run to its end: ask what has no result, have the judge mark the answers, and score."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import ParamSpec, TypeVar

from sqlalchemy import select, update

from arena.caller import CallFailed, Connection
from arena.core.columns import now
from arena.core.db import OUTAGES, db
from arena.core.errors import ArenaError
from arena.core.items import Item, Message
from arena.datasets.content import load_items
from arena.grading import build_prompt
from arena.llms import calls
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.runs import leases, tally
from arena.runs.asking import Attempt, ask_judge, ask_model
from arena.runs.eligibility import (
    CannotRun,
    check_can_go_on,
    check_recipient,
    endpoint_columns,
    is_confidential,
)
from arena.runs.models import Outcome, Result, Run, Status
from arena.runs.outages import patiently
from arena.runs.pools import Pools
from arena.runs.pump import Breaker, Call, Pump
from arena.runs.reports import get_run
from arena.runs.selection import Examples, chunks, run_positions
from arena.runs.signals import run_finished
from arena.runs.storing import store_results, store_verdicts

log = logging.getLogger(__name__)
Step = ParamSpec("Step")
Value = TypeVar("Value")
Source = Callable[[Connection, Sequence[int]], list[Call]]
Store = Callable[[Run, list[Attempt]], None]


class Execution:
    def __init__(self, run: Run, worker: str, pools: Pools, stopping: threading.Event) -> None:
        # `run` belongs to no session: it is a copy of the settings, readable whatever befalls the row.
        self._run, self._worker, self._pools, self._stopping = run, worker, pools, stopping
        self._examples = Examples(run.examples_version_id, run.shots)
        self._interrupted = False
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

    def _patiently(self, step: Callable[Step, Value], *args: Step.args, **options: Step.kwargs) -> Value:
        return patiently(partial(step, *args, **options), self._stopping)

    def _work(self) -> None:
        model, judge = self._patiently(self._begin)
        breaker = self._pump(model, self._questions, store_results)
        if breaker.fatal:
            raise breaker.fatal
        failure = breaker.last_failure
        if judge and not self._interrupted:
            failure = self._pump(judge, self._unjudged, store_verdicts).last_failure or failure
        if not self._interrupted:
            self._patiently(self._end, failure=failure)

    def _begin(self) -> tuple[LLM, LLM | None]:
        """The model and the judge as they are now; a change to either waits for the next run."""
        model, judge = check_can_go_on(self._run)
        if self._run.completed < self._run.total:
            columns = endpoint_columns(self._run, model)
            db.session.execute(update(Run).filter_by(id=self._run.id).values(columns))
        db.session.commit()
        db.session.expunge_all()
        return model, judge

    def _pump(self, llm: LLM, source: Source, store: Store) -> Breaker:
        halt = threading.Event()
        with (
            closing(calls.connect(llm, background=True, cancel=halt)) as connection,
            self._pools.for_model(llm.id, connection.concurrency) as pool,
        ):
            pump = Pump(pool, halt)
            try:
                pump.run(self._calls(llm.id, partial(source, connection)), partial(self._checkpoint, store))
            finally:
                halt.set()
        return pump.breaker

    def _calls(self, llm_id: int, source: Callable[[Sequence[int]], list[Call]]) -> Iterator[Call]:
        for chunk in chunks(self._patiently(run_positions, self._run)):
            for call in self._patiently(self._load, llm_id, source, chunk):
                # A call asks the database for its slot in the model's budget.
                yield partial(patiently, call, self._stopping)

    def _load(
        self, llm_id: int, source: Callable[[Sequence[int]], list[Call]], chunk: Sequence[int]
    ) -> list[Call]:
        loaded = source(chunk)
        # Checked after loading, so that no prompt was built from examples that had gone.
        run = get_run(self._run.id)
        if run.shots and run.examples_version_id is None:
            raise CannotRun("The dataset that the examples came from has been deleted. Start a new run.")
        if is_confidential(run):
            check_recipient(get_llm(llm_id), confidential=True)
        db.session.commit()
        return loaded

    def _questions(self, model: Connection, chunk: Sequence[int]) -> list[Call]:
        stored = select(Result.position).filter_by(run_id=self._run.id)
        done = set(db.session.scalars(stored.where(Result.position.between(chunk[0], chunk[-1]))))
        items = load_items(self._run.version_id, [position for position in chunk if position not in done])
        return [
            partial(ask_model, model, position, item, self._prompt(item))
            for position, item in sorted(items.items())
        ]

    def _prompt(self, item: Item) -> Sequence[Message]:
        return build_prompt(item, template=self._run.custom_template, examples=self._examples.before(item))

    def _unjudged(self, judge: Connection, chunk: Sequence[int]) -> list[Call]:
        waiting = select(Result.position, Result.reply, Result.later_replies).filter_by(
            run_id=self._run.id, outcome=Outcome.ANSWERED, judge_reason=None
        )
        rows = db.session.execute(waiting.where(Result.position.between(chunk[0], chunk[-1]))).all()
        items = load_items(self._run.version_id, [row.position for row in rows])
        return [
            partial(ask_judge, judge, position, items[position], [reply or "", *later_replies])
            for position, reply, later_replies in rows
            if position in items
        ]

    def _checkpoint(self, store: Store, batch: list[Attempt]) -> bool:
        wanted = self._patiently(self._save, store, batch)
        self._interrupted |= self._stopping.is_set() or not wanted
        return not self._interrupted

    def _save(self, store: Store, batch: list[Attempt]) -> bool:
        run_id = self._run.id
        if batch or time.monotonic() - self._renewed_at > leases.RENEW_SECONDS:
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
