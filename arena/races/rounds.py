"""Carrying a race from round to round. Each step is one transaction, so a crash loses none."""

import numpy as np
from sqlalchemy import select

from arena.core.db import db, lock, on_conflict
from arena.core.jobs import queue
from arena.races.models import Entrant, Race, Standing
from arena.runs.control import cancel_where, lengthen
from arena.runs.eligibility import CannotRun
from arena.runs.models import ACTIVE, Outcome, Result, Run, Status
from arena.runs.planning import ALREADY_ACTIVE
from arena.runs.selection import shuffled_positions
from arena.runs.working import jobs
from arena.stats.racing import BEATEN, Scores, next_round, stakes_after

JOB = "race"
_FIRST_WAIT, _LONGEST_WAIT = 0.05, 1.0
_NOT_THE_MODELS_DOING = (Outcome.FAILED, Outcome.ANSWERED, Outcome.UNCHECKED)


@jobs.kind(JOB)
def carry_out(subject: str, shift: jobs.Shift) -> None:
    race_id, wait = int(subject), _FIRST_WAIT
    running = select(Race.id).filter_by(id=race_id, status=Status.RUNNING)
    asking = select(Run.id).join(Entrant).where(Entrant.race_id == race_id, Run.status.in_(ACTIVE))
    while not shift.stopping.wait(wait) and db.session.scalar(running):
        wait = min(1.1 * wait, _LONGEST_WAIT)
        if not db.session.scalar(asking.filter(Entrant.standing == Standing.REMAINING).limit(1)):
            try:
                _end_round(race_id)
                wait = _FIRST_WAIT
            except CannotRun:
                # Someone tests one of these cells just now, and the race waits its turn.
                wait = _LONGEST_WAIT
        db.session.rollback()


def call_off(race: Race) -> None:
    """Of a locked race. The caller commits."""
    race.status = Status.CANCELLED
    for entrant in race.remaining:
        cancel_where(id=entrant.run_id)


def _end_round(race_id: int) -> None:
    race = lock(Race, race_id)
    if race is None or race.status != Status.RUNNING:
        return
    runs = [lock(Run, entrant.run_id) for entrant in race.remaining]
    if any(run is None or run.status in ACTIVE for run in runs):
        return
    with on_conflict(CannotRun(ALREADY_ACTIVE)):
        _advance(race)
        db.session.commit()
    queue().wake_worker()


def _advance(race: Race) -> None:
    is_last = race.asked >= race.size
    for entrant in race.remaining:
        if _has_given_out(entrant.run) or (is_last and entrant.run.status != Status.DONE):
            entrant.standing = Standing.WITHDRAWN
    if is_last or not race.remaining:
        race.status = Status.DONE if race.remaining else Status.FAILED
    elif race.author_id is None:
        # Nobody's quota would pay for it.
        call_off(race)
    else:
        _drop_the_beaten(race)
        race.weighed, race.asked = race.asked, next_round(race.asked, race.size, len(race.remaining))
        for entrant in race.remaining:
            lengthen(entrant.run, race.asked, race.size)


def _has_given_out(run: Run) -> bool:
    """A few failed calls are made again in the next round."""
    return (
        run.status in (Status.FAILED, Status.CANCELLED) or 2 * run.counts.get(Outcome.FAILED, 0) > run.total
    )


def _drop_the_beaten(race: Race) -> None:
    if len(entrants := race.remaining) < 2:
        return
    order = shuffled_positions(race.size, race.asked, race.seed)
    scores = np.array([_scores(entrant.run, order) for entrant in entrants])
    stakes = stakes_after([entrant.stake for entrant in entrants], scores, race.weighed, race.size)
    for entrant, stake in zip(entrants, stakes, strict=True):
        entrant.stake = stake
        if stake >= BEATEN:
            entrant.standing = Standing.DROPPED


def _scores(run: Run, order: list[int]) -> Scores:
    """From 0 to 1, and NaN where there is no score."""
    rows = db.session.execute(
        select(Result.position, Result.outcome, Result.judge_score).filter_by(run_id=run.id)
    )
    if run.subjective:
        known = {position: mark / 100 for position, _, mark in rows if mark is not None}
    else:
        known = {at: float(how == Outcome.CORRECT) for at, how, _ in rows if how not in _NOT_THE_MODELS_DOING}
    return np.array([known.get(position, np.nan) for position in order])
