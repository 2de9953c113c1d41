"""Starting, finding and cancelling races."""

from collections.abc import Sequence
from contextlib import ExitStack

from sqlalchemy import func, select
from sqlalchemy.orm import joinedload, selectinload

from arena.accounts.models import User
from arena.core.db import db, lock, on_conflict
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.core.jobs import queue
from arena.datasets.catalog import get_dataset, may_see_items
from arena.races import rounds
from arena.races.models import Entrant, Race
from arena.runs.eligibility import CannotRun
from arena.runs.models import Run, Status
from arena.runs.planning import ALREADY_ACTIVE, Options, Planned, plan_runs
from arena.runs.spending import charged
from arena.runs.working import jobs
from arena.stats.racing import next_round

MAX_MODELS = 50
# Each holds one of a worker's places for jobs.
MAX_RUNNING = 3
_LISTED = 20
_WHOLE = select(Race).options(
    joinedload(Race.dataset), selectinload(Race.entrants).joinedload(Entrant.run).joinedload(Run.llm)
)


class RaceNotFound(NotFound):
    def __init__(self) -> None:
        super().__init__("There is no such race.")


def get_race(race_id: int) -> Race:
    race = db.session.scalar(_WHOLE.filter_by(id=race_id).execution_options(populate_existing=True))
    if race is None:
        raise RaceNotFound
    return race


def list_races(dataset_id: int) -> Sequence[Race]:
    """The newest first."""
    newest = _WHOLE.filter_by(dataset_id=get_dataset(dataset_id).id).order_by(Race.id.desc())
    return db.session.scalars(newest.limit(_LISTED)).all()


def start(actor: User, dataset_id: int, llm_ids: Sequence[int], seed: int = 0, reuse: bool = False) -> Race:
    """The first round is charged to the quota now, and each later call as it is made."""
    llm_ids, dataset = list(dict.fromkeys(llm_ids)), get_dataset(dataset_id)
    if not 2 <= len(llm_ids) <= MAX_MODELS:
        raise InvalidInput(f"A race needs from 2 to {MAX_MODELS} different models.", field="llmIds")
    if not may_see_items(actor, dataset):
        raise Unauthorized
    running = select(func.count()).where(Race.author_id == actor.id, Race.status == Status.RUNNING)
    if not actor.is_admin and (db.session.scalar(running) or 0) >= MAX_RUNNING:
        raise InvalidInput(f"You have {MAX_RUNNING} races running. Wait for one, or cancel it.")
    size = dataset.content_size
    asked = next_round(0, size, len(llm_ids))
    options = Options(limit=asked if asked < size else None, seed=seed, reuse=reuse)
    plans = _plans(actor, dataset_id, llm_ids, options)
    race = Race(dataset_id=dataset_id, author_id=actor.id, seed=seed, size=size, asked=asked)
    _enter(actor, race, plans)
    queue().wake_worker()
    return get_race(race.id)


def _plans(actor: User, dataset_id: int, llm_ids: list[int], options: Options) -> list[Planned]:
    plan = plan_runs(actor, [(llm_id, dataset_id) for llm_id in llm_ids], options)
    for skipped in plan.skipped:
        raise CannotRun(f"Model {skipped.llm_id} cannot enter. {skipped.reason}")
    if any(planned.run.subjective and not planned.judge for planned in plan.runs):
        raise CannotRun("A race on open prompts needs a judge. Mark a model is_judge.")
    return plan.runs


def _enter(actor: User, race: Race, plans: list[Planned]) -> None:
    """All or none."""
    with ExitStack() as stack:
        for each in plans:
            work = (each.llm, each.calls), (each.judge, each.judge_calls)
            stack.enter_context(charged(actor, each.run, *work))(each.run)
        with on_conflict(CannotRun(ALREADY_ACTIVE)):
            db.session.add_all([race, *(each.run for each in plans)])
            db.session.flush()
            db.session.add_all(Entrant(race_id=race.id, run_id=each.run.id) for each in plans)
            jobs.schedule(rounds.JOB, str(race.id))
            db.session.commit()


def cancel(actor: User, race_id: int) -> Race:
    """A race that has ended stays as it is."""
    if (race := lock(Race, race_id)) is None:
        raise RaceNotFound
    if not actor.is_admin and actor.id != race.author_id:
        raise Unauthorized
    if race.status == Status.RUNNING:
        rounds.call_off(race)
    db.session.commit()
    return get_race(race_id)
