"""Starting or resuming the run of `arena eval`, and carrying it out in this process."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from flask import Flask
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn
from sqlalchemy import select

from arena.cli.lookup import acting_admin
from arena.cli.output import note
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.runs import control, importing, planning, reports
from arena.runs.eligibility import endpoint_digest
from arena.runs.models import ACTIVE, Outcome, Run, Status
from arena.runs.scoring.tally import MAX_UNANSWERED_SHARE
from arena.runs.worker import Worker

POLL_SECONDS = 0.05
LOG_SECONDS = 30.0


def start_or_resume(llm: LLM, dataset: Dataset, options: planning.Options, *, restart: bool) -> Run:
    admin = acting_admin()
    if (last := _last_alike(llm, dataset, options)) and is_resumable(last):
        if not restart:
            note(f"Resuming run {last.id}: {last.replied:,} of {last.total:,} replies are stored.")
            return last if last.status in ACTIVE else control.retry(admin, last.id)
        control.cancel(admin, last.id)
    started = control.start_runs(admin, [(llm.id, dataset.id)], options)
    if not started.run_ids:
        raise InvalidInput(started.skipped[0].reason)
    return reports.get_run(started.run_ids[0])


def start_import(llm: LLM, dataset: Dataset, options: planning.Options, replies: importing.Replies) -> Run:
    admin = acting_admin()
    planned = importing.plan_import(admin, llm.id, dataset.id, replace(options, imported=True))
    return reports.get_run(importing.import_replies(admin, planned, replies))


def is_resumable(run: Run) -> bool:
    """An empty or cut-off reply is never asked for again, so a run with too many can never be done."""
    hopeless = run.counts.get(Outcome.TRUNCATED, 0) + run.empty > MAX_UNANSWERED_SHARE * run.total
    return run.status in ACTIVE or not (run.status == Status.DONE or hopeless or run.imported)


def _last_alike(llm: LLM, dataset: Dataset, options: planning.Options) -> Run | None:
    shots = 0 if options.examples_dataset_id is None else options.shots
    alike = select(Run).filter_by(
        llm_id=llm.id,
        endpoint_digest=endpoint_digest(llm),
        version_id=dataset.version_id,
        custom_template=llm.template if options.template is None else options.template,
        examples_dataset_id=options.examples_dataset_id if shots != 0 else None,
        shots=planning.DEFAULT_SHOTS if shots is None else shots,
        limit=options.limit,
        seed=options.seed,
        repeats=options.repeats,
        imported=False,
    )
    return db.session.scalar(alike.order_by(Run.id.desc()).limit(1))


def carry_out(app: Flask, run: Run) -> tuple[Run, bool]:
    """The run once it has ended, and whether a signal ended it. A service's worker may do the work."""
    worker = Worker(app, only_run=run.id)
    thread = threading.Thread(target=worker.run, daemon=True)
    with interruption() as interrupted:
        thread.start()
        with _progress(run) as show:
            while run.status in ACTIVE and not interrupted.wait(POLL_SECONDS):
                run = reports.get_run(run.id)
                db.session.commit()
                show(run.completed)
        if interrupted.is_set():
            note("Stopping, and storing the replies on their way. Ctrl-C again gives them up.")
            # Left queued, the run would be taken up, and paid for, by the next worker to start.
            control.cancel(acting_admin(), run.id)
            db.session.commit()
        worker.stop()
        thread.join()
    return reports.get_run(run.id), interrupted.is_set()


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event; the second acts as usual."""
    interrupted = threading.Event()

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def interrupt(*_: object) -> None:
        restore()
        interrupted.set()

    usual = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield interrupted
    finally:
        restore()


@contextmanager
def _progress(run: Run) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal, and now and then a line in a log."""
    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "left:", TimeRemainingColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("", total=run.total, completed=run.completed)
    logged_at = time.monotonic()

    def show(completed: int) -> None:
        nonlocal logged_at
        bar.update(task, completed=completed)
        if bar.disable and time.monotonic() - logged_at > LOG_SECONDS:
            logged_at = time.monotonic()
            note(f"{completed:,} of {run.total:,}")

    with bar:
        yield show
