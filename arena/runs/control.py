"""Starting, cancelling, retrying and regrading runs."""

from dataclasses import dataclass

from sqlalchemy import delete, update

from arena.accounts.models import User
from arena.accounts.signals import user_leaving
from arena.core.columns import now
from arena.core.db import db, lock, on_conflict
from arena.core.errors import InvalidInput, TooManyRequests, Unauthorized
from arena.core.jobs import queue
from arena.llms.endpoints import base_of
from arena.llms.registry import get_llm
from arena.runs.eligibility import (
    CannotRun,
    check_can_go_on,
    check_recipient,
    is_confidential,
    is_standard,
    judge_for,
    may_read_items,
    run_task,
)
from arena.runs.models import ACTIVE, NO_REPLY, Outcome, Result, Run, Status
from arena.runs.planning import ALREADY_ACTIVE, Options, Pair, Planned, Skipped, plan_runs
from arena.runs.planning.workload import calls_for, judge_calls_for
from arena.runs.reports import RunNotFound, get_run
from arena.runs.scoring import tally
from arena.runs.signals import run_finished
from arena.runs.spending import charged
from arena.runs.steps import rechecking
from arena.runs.steps.storing import change_results

_SCORED = (Status.DONE, Status.INCOMPLETE)


@dataclass(frozen=True)
class Started:
    run_ids: list[int]
    skipped: list[Skipped]


def start_runs(actor: User, pairs: list[Pair], options: Options) -> Started:
    plan = plan_runs(actor, pairs, options)
    started = Started([], plan.skipped)
    over_quota = None
    for planned in plan.runs:
        pair = planned.run.llm_id, planned.run.dataset_id
        try:
            started.run_ids.append(start(actor, planned))
        except (CannotRun, TooManyRequests) as obstacle:
            started.skipped.append(Skipped(*pair, obstacle.message))
            over_quota = obstacle if isinstance(obstacle, TooManyRequests) else over_quota
    if over_quota and not started.run_ids:
        raise over_quota
    return started


def start(actor: User, planned: Planned) -> int:
    work = (planned.llm, planned.calls), (planned.judge, planned.judge_calls)
    with charged(actor, planned.run, *work) as credit, on_conflict(CannotRun(ALREADY_ACTIVE)):
        credit(planned.run)
        db.session.add(planned.run)
        db.session.commit()
    queue().wake_worker()
    return planned.run.id


def cancel(actor: User, run_id: int) -> Run:
    """The model's author may cancel too: it is their money. A run that has ended stays as it is."""
    run = get_run(run_id)
    if actor.id != base_of(get_llm(run.llm_id)).author_id:
        _check_owner(actor, run)
    cancel_where(id=run.id)
    db.session.commit()
    return get_run(run_id)


def cancel_active(llm_id: int, dataset_id: int) -> None:
    """Cancel the cell's active run, if it has one. The caller commits."""
    cancel_where(llm_id=llm_id, dataset_id=dataset_id)


@user_leaving.connect
def _cancel_unpaid(user: User) -> None:
    """No quota would hold a member's runs once the account is gone."""
    if not user.is_admin:
        cancel_where(author_id=user.id)


def cancel_where(**columns: int) -> None:
    active = update(Run).filter_by(**columns).where(Run.status.in_(ACTIVE))
    db.session.execute(active.values(status=Status.CANCELLED, finished_at=now()))


def retry(actor: User, run_id: int) -> Run:
    """Ask again what has no reply, and check again where there is no verdict."""
    run = _ended_run(actor, run_id)
    if not is_standard(run) and not may_read_items(actor, run):
        raise Unauthorized
    model, judge = check_can_go_on(run)
    missing = run.total - run.replied
    unchecked = rechecking.count_unchecked(run) if judge or not run.subjective else 0
    if not (missing or unchecked) and run.status in _SCORED:
        return run
    calls = 0 if run.imported else calls_for(run, missing)
    judge_calls = judge_calls_for(run, missing + unchecked) if judge else 0
    with charged(actor, run, (model, calls), (judge, judge_calls)) as credit:
        run = _ended_run(actor, run_id, locked=True)
        credit(run)
        db.session.execute(delete(Result).filter_by(run_id=run.id).where(Result.outcome.in_(NO_REPLY)))
        rechecking.reopen_unchecked(run)
        return _queue_again(run)


def lengthen(run: Run, questions: int, size: int) -> None:
    """Queue a locked trial again, with more questions; with all `size`, it counts. The caller commits."""
    db.session.execute(delete(Result).filter_by(run_id=run.id, outcome=Outcome.FAILED))
    rechecking.reopen_unchecked(run)
    tally.recount(run)
    tally.unscore(run)
    run.limit, run.counts_for_cell = (questions, False) if questions < size else (None, True)
    run.total, run.status, run.finished_at = questions * run.repeats, Status.QUEUED, None


def regrade(actor: User, run_id: int) -> Run:
    """Check the stored replies again: at once where that is quick, else in the worker, with today's judge."""
    run = _ended_run(actor, run_id)
    if (changes := rechecking.quick_changes(run)) is None:
        return _check_in_worker(actor, run)
    run = _ended_run(actor, run_id, locked=True)
    if changes:
        change_results(run.id, changes)
    if run.status in _SCORED:
        tally.conclude(run)
        run_finished.send(run)
    else:
        tally.recount(run)
    db.session.commit()
    return run


def _check_in_worker(actor: User, run: Run) -> Run:
    if (judge := judge_for(run_task(run))) is None and run.subjective:
        raise CannotRun("No model is marked is_judge, so nothing can grade these answers.")
    if run.completed < run.total:
        raise CannotRun("Some prompts were never asked. Retry the run first.")
    check_can_go_on(run)
    if judge:
        check_recipient(judge, confidential=is_confidential(run))
    with charged(actor, run, (judge, judge_calls_for(run, run.replied) if judge else 0)) as credit:
        run = _ended_run(actor, run.id, locked=True)
        credit(run)
        rechecking.reopen_all(run)
        run.judge_id, run.judge_name = (judge.id, judge.name) if judge else (None, None)
        return _queue_again(run)


def _queue_again(run: Run) -> Run:
    with on_conflict(CannotRun(ALREADY_ACTIVE)):
        tally.recount(run)
        tally.unscore(run)
        if run.completed < run.total:
            run.finished_at = None
        run.status = Status.QUEUED
        db.session.commit()
    queue().wake_worker()
    return run


def _ended_run(actor: User, run_id: int, *, locked: bool = False) -> Run:
    run = lock(Run, run_id) if locked else get_run(run_id)
    if run is None:
        raise RunNotFound
    _check_owner(actor, run)
    if run.status in ACTIVE:
        raise InvalidInput(f"The run is still {run.status}.")
    return run


def _check_owner(actor: User, run: Run) -> None:
    if not actor.is_admin and actor.id != run.author_id:
        raise Unauthorized
