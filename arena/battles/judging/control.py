"""Starting and ending a judge's work."""

from sqlalchemy import delete, func, insert, select

from arena.accounts.models import User
from arena.battles.judging.models import JOB, JudgedPair, Judging
from arena.battles.judging.planning import Plan
from arena.core.columns import now
from arena.core.db import db, find, lock
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.core.jobs import queue
from arena.datasets.catalog import lock_dataset
from arena.llms import quota
from arena.llms.models import LLM
from arena.runs.models import ACTIVE, Status
from arena.runs.working import jobs

MAX_JUDGINGS_AT_ONCE = 3


def start(actor: User, plan: Plan) -> Judging | None:
    """None where there is nothing left to judge."""
    _require_idle(plan.dataset_id)
    if not plan.slots:
        return None
    quota.charge(actor, plan.judge, plan.calls)
    try:
        judging = _store(actor, plan)
    except Exception:
        db.session.rollback()
        quota.refund(actor, plan.judge, plan.calls)
        raise
    queue().wake_worker()
    return judging


def unfinished(dataset_id: int) -> list[Judging]:
    return list(db.session.scalars(select(Judging).filter_by(dataset_id=dataset_id, finished_at=None)))


def _require_idle(dataset_id: int) -> None:
    if any(judging.status in ACTIVE for judging in unfinished(dataset_id)):
        raise InvalidInput("A judge is voting on this dataset already. Wait for it, or cancel it.")


def _store(actor: User, plan: Plan) -> Judging:
    lock(User, actor.id)
    lock_dataset(plan.dataset_id)
    _require_idle(plan.dataset_id)
    own = (
        db.session.scalar(
            select(func.count()).where(Judging.status.in_(ACTIVE), Judging.author_id == actor.id)
        )
        or 0
    )
    if own >= MAX_JUDGINGS_AT_ONCE and not actor.is_admin:
        raise InvalidInput(f"A member may have a judge vote on {MAX_JUDGINGS_AT_ONCE} datasets at a time.")
    judging = Judging(
        dataset_id=plan.dataset_id,
        author_id=actor.id,
        judge_id=plan.judge.id,
        judge_name=plan.judge.name,
        total=len(plan.slots),
        prepaid=plan.calls if quota.pays(actor, plan.judge) else 0,
    )
    db.session.add(judging)
    db.session.flush()
    rows = [
        {"judging_id": judging.id, "number": number, "pair_key": key, **slot._asdict()}
        for number, (key, slot) in enumerate(plan.slots.items())
    ]
    db.session.execute(insert(JudgedPair), rows)
    jobs.schedule(JOB, str(judging.id))
    db.session.commit()
    return judging


def cancel(actor: User, judging_id: int) -> Judging:
    """Its votes so far stay. The worker stores those in flight, and then gives back the unused quota."""
    if (judging := lock(Judging, judging_id)) is None:
        raise NotFound("No judge has been asked under this id.")
    if not (actor.is_admin or actor.id == judging.author_id):
        raise Unauthorized
    if judging.status in ACTIVE:
        judging.status = Status.CANCELLED
    db.session.commit()
    return judging


def conclude(judging_id: int, error: str | None) -> None:
    if (judging := lock(Judging, judging_id)) is None:
        return
    if judging.status in ACTIVE and judging.completed == judging.total:
        judging.status = Status.DONE
    elif judging.status in ACTIVE:
        judging.status = Status.INCOMPLETE if judging.completed else Status.FAILED
        judging.error = error or "Some replies were replaced or deleted before the judge saw them."
    unused, judging.prepaid, judging.finished_at = judging.prepaid, 0, now()
    db.session.execute(delete(JudgedPair).filter_by(judging_id=judging_id, winner=None))
    db.session.commit()
    if author := find(User, judging.author_id or 0):
        quota.refund(author, find(LLM, judging.judge_id or 0), unused)
