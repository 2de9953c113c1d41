"""Drawing a reply for someone, and taking their score."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import delete, select

from arena.accounts import audit
from arena.accounts.models import User
from arena.checks import Task
from arena.core.db import db, lock, upsert
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.items import Item
from arena.datasets.versions import load_items
from arena.grading.judge import RUBRIC
from arena.reviews.figures import Figures, figures_of, renew_figures
from arena.reviews.models import Review
from arena.reviews.sample import Pool, Slot, pool_of
from arena.runs.eligibility import may_read_items, run_task
from arena.runs.models import Result, Run, Status
from arena.runs.reports import RunNotFound, Trace, get_run

WORST_SHOWN = 10
# A reply that someone has left open goes to the next person once this many after it are scored.
_PATIENCE = 4


@dataclass(frozen=True)
class Drawn:
    run: Run
    figures: Figures
    # None once the person has scored every reply.
    trace: Trace | None
    # What the judge was asked to hold the reply to.
    criteria: list[str]


@dataclass(frozen=True)
class Report:
    figures: Figures
    # The worst disagreements, each with people's score.
    worst: list[tuple[Trace, float]]


def draw(user: User, run_id: int) -> Drawn:
    """The same reply until the person has scored it, so that none can be skipped."""
    run = _reviewable(user, get_run(run_id))
    pool = pool_of(run)
    if not pool.candidates:
        raise InvalidInput("Rules settled every reply of this run, so there is nothing to review.")
    slot = next(_turns(pool, user.id), None)
    if slot:
        drawn = upsert(Review).values(run_id=run.id, position=slot[0], repeat=slot[1], author_id=user.id)
        db.session.execute(drawn.on_conflict_do_nothing())
    trace = _trace(run, slot) if slot else None
    db.session.commit()
    return Drawn(run, figures_of(run, pool), trace, _criteria(run_task(run), trace.item) if trace else [])


def give_score(
    user: User, run_id: int, position: int, score: float, repeat: int | None = None
) -> tuple[Figures, Result]:
    """The person's own earlier score can be put right."""
    run = _reviewable(user, _locked_run(run_id))
    drawn = select(Review).filter_by(run_id=run.id, position=position, author_id=user.id)
    drawn = drawn if repeat is None else drawn.filter_by(repeat=repeat)
    if (review := db.session.scalar(drawn.order_by(Review.id.desc()).limit(1))) is None:
        raise InvalidInput(
            "That reply was not drawn for you. Only a random sample can correct the judge.",
            field="position",
        )
    review.score = score
    result = _trace(run, review.slot).result
    db.session.commit()
    return renew_figures(run), result


def withdraw(user: User, run_id: int, user_id: int | None = None) -> None:
    """One's own reviews of a run; an admin may take away anyone's. 0 stands for deleted accounts."""
    author_id = user.id if user_id is None else user_id
    if author_id != user.id and not user.is_admin:
        raise Unauthorized
    run = _locked_run(run_id)
    if author_id != user.id:
        audit.record(user, "reviews.withdraw", run_id=run_id, user_id=author_id)
    db.session.execute(delete(Review).filter_by(run_id=run_id, author_id=author_id or None))
    db.session.commit()
    renew_figures(run)


def report(user: User | None, run_id: int) -> Report:
    if not may_read_items(user, run := get_run(run_id)):
        raise Unauthorized
    figures = figures_of(run, pool_of(run))
    return Report(
        figures, [(_trace(run, each.slot), score) for each, score in figures.disagreements[:WORST_SHOWN]]
    )


def _locked_run(run_id: int) -> Run:
    if (run := lock(Run, run_id)) is None:
        raise RunNotFound
    return run


def _reviewable(user: User, run: Run) -> Run:
    if not may_read_items(user, run):
        raise Unauthorized
    if run.status != Status.DONE:
        raise InvalidInput(f"Only a run that is done can be reviewed, and this one is {run.status}.")
    return run


def _turns(pool: Pool, user_id: int) -> Iterator[Slot]:
    """Best first: one's own open reply, then one that nobody is at work on, then a second opinion."""
    order, scored = [each.slot for each in pool.candidates], pool.scores()
    own = {review.slot for review in pool.reviews if review.author_id == user_id}
    waiting = {review.slot for review in pool.reviews if review.score is None and review.author_id == user_id}
    taken = {review.slot for review in pool.reviews}
    yield from (slot for slot in order if slot in waiting)
    scored_later = sum(slot in scored for slot in order)
    for slot in order:
        scored_later -= slot in scored
        if slot not in taken or (slot not in scored and scored_later >= _PATIENCE):
            yield slot
    yield from sorted((slot for slot in order if slot not in own), key=scored.__contains__)


def _criteria(task: Task, item: Item) -> list[str]:
    if task.subjective:
        return [task.recipe.rubric or RUBRIC]
    judged = (bound for bound in task.checks(item) if bound.check.judged)
    return [
        f"{bound.type}: {bound.check.values.get('value') or ' / '.join(item.answers)}" for bound in judged
    ]


def _trace(run: Run, slot: Slot) -> Trace:
    result = db.session.get_one(Result, (run.id, *slot))
    return Trace(load_items(run.version_id, [result.position])[result.position], result)
