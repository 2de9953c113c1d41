"""Starting, cancelling, retrying and regrading runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, select, update

from arena.accounts.models import User
from arena.core.columns import now
from arena.core.db import db, lock, on_conflict
from arena.core.errors import ArenaError, InvalidInput, TooManyRequests, Unauthorized
from arena.core.jobs import queue
from arena.datasets.content import load_items
from arena.llms import quota
from arena.llms.models import LLM
from arena.llms.registry import get_llm, judge_llm
from arena.runs import tally
from arena.runs.asking import read_reply
from arena.runs.eligibility import CannotRun, check_can_go_on, check_recipient, is_confidential
from arena.runs.models import ACTIVE, NO_REPLY, Outcome, Result, Run, Status
from arena.runs.planning import ALREADY_ACTIVE, Options, Pair, Planned, Skipped, plan_runs
from arena.runs.reports import RunNotFound, get_run
from arena.runs.selection import chunks, run_positions
from arena.runs.signals import run_finished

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
            started.run_ids.append(_start(actor, planned))
        except (CannotRun, TooManyRequests) as obstacle:
            started.skipped.append(Skipped(*pair, obstacle.message))
            over_quota = obstacle if isinstance(obstacle, TooManyRequests) else over_quota
    if over_quota and not started.run_ids:
        raise over_quota
    return started


def _start(actor: User, planned: Planned) -> int:
    with (
        _charged(actor, planned.llm, planned.calls),
        _charged(actor, planned.judge, planned.judge_calls),
        on_conflict(CannotRun(ALREADY_ACTIVE)),
    ):
        db.session.add(planned.run)
        db.session.commit()
    queue().wake_worker()
    return planned.run.id


@contextmanager
def _charged(actor: User, llm: LLM | None, calls: int) -> Iterator[None]:
    """Charge the actor's daily quota, unless the block fails."""
    quota.charge(actor, llm, calls)
    try:
        yield
    except ArenaError:
        db.session.rollback()
        quota.refund(actor, llm, calls)
        raise


def cancel(actor: User, run_id: int) -> Run:
    """The model's author may cancel too: it is their money. A run that has ended stays as it is."""
    run = get_run(run_id)
    if actor.id != get_llm(run.llm_id).author_id:
        _check_owner(actor, run)
    _cancel_where(id=run.id)
    db.session.commit()
    return get_run(run_id)


def cancel_active(llm_id: int, dataset_id: int) -> None:
    """Cancel the cell's active run, if it has one. The caller commits."""
    _cancel_where(llm_id=llm_id, dataset_id=dataset_id)


def _cancel_where(**columns: int) -> None:
    active = update(Run).filter_by(**columns).where(Run.status.in_(ACTIVE))
    db.session.execute(active.values(status=Status.CANCELLED, finished_at=now()))


def retry(actor: User, run_id: int) -> Run:
    """Ask again what has no reply, and the judge where it gave no verdict."""
    run = _ended_run(actor, run_id)
    model, judge = check_can_go_on(run)
    missing = run.total - run.replied
    unjudged = missing + run.counts.get(Outcome.ANSWERED, 0) - run.judged if judge else 0
    if not (missing or unjudged) and run.status in _SCORED:
        return run
    paid = _calls_paid_for(run)
    with _charged(actor, model, missing - paid), _charged(actor, judge, unjudged - paid):
        run = _ended_run(actor, run_id, locked=True)
        db.session.execute(delete(Result).filter_by(run_id=run.id).where(Result.outcome.in_(NO_REPLY)))
        _forget_verdicts(run_id=run.id, judge_score=None)
        return _queue_again(run)


def _calls_paid_for(run: Run) -> int:
    """What was never asked is paid for since the start, but one day's quota is not saved up for the next."""
    return run.total - run.completed if now() - run.add_time < timedelta(days=1) else 0


def regrade(actor: User, run_id: int) -> Run:
    """Read the stored replies again. Open answers go to today's judge, in the worker."""
    run = _ended_run(actor, run_id)
    if run.subjective:
        return _judge_again(actor, run)
    changes = [
        change for chunk in chunks(run_positions(run)) for change in _new_readings(run, chunk[0], chunk[-1])
    ]
    run = _ended_run(actor, run_id, locked=True)
    if changes:
        db.session.execute(update(Result), changes)
    if run.status in _SCORED:
        tally.conclude(run)
        run_finished.send(run)
    else:
        tally.recount(run)
    db.session.commit()
    return run


def _new_readings(run: Run, first: int, last: int) -> list[dict[str, object]]:
    stored = select(Result.position, Result.reply, Result.hit_token_limit, Result.outcome, Result.answer)
    rows = db.session.execute(
        stored.filter_by(run_id=run.id).where(Result.position.between(first, last))
    ).all()
    items = load_items(run.version_id, [row.position for row in rows])
    return [
        {"run_id": run.id, "position": position, "outcome": reading[0], "answer": reading[1]}
        for position, reply, hit_token_limit, outcome, answer in rows
        if reply is not None
        and (reading := read_reply(items[position], reply, hit_token_limit)) != (outcome, answer)
    ]


def _judge_again(actor: User, run: Run) -> Run:
    if (judge := judge_llm()) is None:
        raise CannotRun("No model is marked is_judge, so nothing can grade these answers.")
    if run.completed < run.total:
        raise CannotRun("Some prompts were never asked. Retry the run first.")
    check_can_go_on(run)
    check_recipient(judge, confidential=is_confidential(run))
    with _charged(actor, judge, run.counts.get(Outcome.ANSWERED, 0)):
        run = _ended_run(actor, run.id, locked=True)
        _forget_verdicts(run_id=run.id)
        run.judge_id, run.judge_name = judge.id, judge.name
        return _queue_again(run)


def _forget_verdicts(**columns: int | None) -> None:
    forgotten = {"judge_score": None, "judge_reason": None, "judge_failed": False}
    db.session.execute(update(Result).filter_by(**columns).values(forgotten))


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
