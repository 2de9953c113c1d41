"""Carrying one leased run to its end: ask what has no result, have the judge mark the answers, and score."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from sqlalchemy import select, update
from sqlalchemy.exc import OperationalError

from arena.caller import Connection
from arena.core.columns import now
from arena.core.db import db, upsert
from arena.core.errors import ArenaError
from arena.datasets.content import load_items
from arena.grading import build_prompt
from arena.llms import calls
from arena.llms.models import LLM
from arena.runs import leases, tally
from arena.runs.asking import Attempt, ask_judge, ask_model
from arena.runs.eligibility import check_can_go_on, is_confidential
from arena.runs.models import Outcome, Result, Run, Status
from arena.runs.pools import Pools
from arena.runs.pump import Breaker, Call, Pump
from arena.runs.selection import Examples, chunks, run_positions
from arena.runs.signals import run_finished

log = logging.getLogger(__name__)
Store = Callable[[Run, list[Attempt]], None]


class Execution:
    def __init__(self, run: Run, worker: str, pools: Pools, stopping: threading.Event) -> None:
        # `run` belongs to no session: it is a copy of the settings, readable whatever befalls the row.
        self._run, self._worker, self._pools, self._stopping = run, worker, pools, stopping
        self._interrupted = False
        self._renewed_at = time.monotonic()

    def carry_out(self) -> None:
        try:
            self._work()
        except OperationalError:
            raise
        except ArenaError as error:
            self._end(fatal=error.message)
        except Exception:
            log.exception("Run %d met a fault of ours.", self._run.id)
            self._end(fatal="An internal error stopped this run; the worker's log has the details.")

    def _work(self) -> None:
        model, judge = check_can_go_on(self._run)
        breaker = self._pump(model, self._questions, _store_results)
        if breaker.fatal:
            raise breaker.fatal
        failure = breaker.last_failure
        if judge and not self._interrupted:
            failure = self._pump(judge, self._unjudged, _store_verdicts).last_failure or failure
        if not self._interrupted:
            # A provider's complaint may quote the question.
            self._end(cause=failure.message if failure and not is_confidential(self._run) else None)

    def _pump(self, llm: LLM, source: Callable[[Connection], Iterator[Call]], store: Store) -> Breaker:
        halt = threading.Event()
        with (
            closing(calls.connect(llm, background=True, cancel=halt)) as connection,
            self._pools.for_model(llm.id, connection.concurrency) as pool,
        ):
            pump = Pump(pool, halt)
            try:
                pump.run(source(connection), partial(self._checkpoint, store))
            finally:
                halt.set()
        return pump.breaker

    def _questions(self, model: Connection) -> Iterator[Call]:
        run = self._run
        examples = Examples(run.examples_version_id, run.shots)
        for chunk in chunks(run_positions(run)):
            stored = select(Result.position).filter_by(run_id=run.id)
            done = set(db.session.scalars(stored.where(Result.position.between(chunk[0], chunk[-1]))))
            items = load_items(run.version_id, [position for position in chunk if position not in done])
            prompts = {
                position: build_prompt(item, template=run.custom_template, examples=examples.before(item))
                for position, item in sorted(items.items())
            }
            db.session.commit()
            for position, messages in prompts.items():
                yield partial(ask_model, model, position, items[position], messages)

    def _unjudged(self, judge: Connection) -> Iterator[Call]:
        waiting = select(Result.position, Result.reply, Result.later_replies).filter_by(
            run_id=self._run.id, outcome=Outcome.ANSWERED, judge_reason=None
        )
        for chunk in chunks(run_positions(self._run)):
            rows = db.session.execute(waiting.where(Result.position.between(chunk[0], chunk[-1]))).all()
            items = load_items(self._run.version_id, [row.position for row in rows])
            db.session.commit()
            for position, reply, later_replies in rows:
                yield partial(ask_judge, judge, position, items[position], [reply or "", *later_replies])

    def _checkpoint(self, store: Store, batch: list[Attempt]) -> bool:
        """Replies are paid for, so through a database outage or a full disk they wait here."""
        while True:
            try:
                wanted = self._save(store, batch)
                break
            except OperationalError as error:
                db.session.rollback()
                log.warning("Run %d waits for the database: %s", self._run.id, error.orig)
                if self._stopping.wait(1):
                    raise
        self._interrupted |= self._stopping.is_set() or not wanted
        return not self._interrupted

    def _save(self, store: Store, batch: list[Attempt]) -> bool:
        run_id = self._run.id
        if batch or time.monotonic() - self._renewed_at > leases.RENEW_SECONDS:
            self._renewed_at = time.monotonic()
            run = leases.hold(run_id, self._worker)
            if run and batch:
                store(run, batch)
            wanted = run is not None and run.status == Status.RUNNING
        else:
            wanted = leases.is_wanted(run_id, self._worker)
        db.session.commit()
        return wanted

    def _end(self, *, fatal: str | None = None, cause: str | None = None) -> None:
        db.session.rollback()
        run = leases.hold(self._run.id, self._worker)
        if run and run.status == Status.RUNNING:
            if fatal:
                tally.recount(run)
                run.status, run.error = Status.FAILED, fatal
            else:
                tally.conclude(run, cause)
            run.finished_at = run.finished_at or now()
            run.lease_owner = run.lease_expires_at = None
            run_finished.send(run)
        db.session.commit()


def _store_results(run: Run, batch: list[Attempt]) -> None:
    rows = [{"run_id": run.id, **attempt.columns} for attempt in batch]
    db.session.execute(upsert(Result).on_conflict_do_nothing(), rows)
    run.counts = dict(Counter(run.counts) + Counter(row["outcome"] for row in rows))
    run.input_tokens += sum(row["input_tokens"] or 0 for row in rows)
    run.output_tokens += sum(row["output_tokens"] or 0 for row in rows)
    if costs := [row["cost"] for row in rows if row["cost"] is not None]:
        run.cost = (run.cost or 0) + sum(costs)
    if answered := [attempt for attempt in batch if attempt.columns["reply"] is not None]:
        run.temperature = answered[-1].temperature


def _store_verdicts(run: Run, batch: list[Attempt]) -> None:
    db.session.execute(update(Result), [{"run_id": run.id, **attempt.columns} for attempt in batch])
    run.judged += sum(attempt.columns["judge_score"] is not None for attempt in batch)
