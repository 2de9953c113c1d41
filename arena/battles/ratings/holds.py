"""Which rated votes the ratings leave out: those voided by an admin, held by a check, or not trusted."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from sqlalchemy import select

from arena.battles.models import Origin, Ruling, Source, Voter, VoterTally
from arena.battles.participants import roster
from arena.battles.ratings import rigging, tallies
from arena.battles.ratings.costly import Arrays, Costly, View
from arena.battles.ratings.tallies import CODES, VOTER, from_origin, involving
from arena.core.db import db
from arena.core.settings import settings
from arena.stats.pair_counts import Flags, Floats, Ints
from arena.stats.voters import Outlier


class Departure(NamedTuple):
    """The model on which held votes depart from the others; see `Outlier`."""

    contender_id: int
    votes: int
    observed: float
    expected: float
    deviation: float


class Standing(NamedTuple):
    """What admins have decided. Lists are in order, so that equal standings are written alike."""

    voided: list[int]
    restored: list[int]
    unapproved: list[int]
    # Where members are not trusted, the votes that they can forge.
    distrusted: list[Origin]

    @classmethod
    def of(cls, view: View) -> "Standing":
        ruled = db.session.execute(select(Voter.id, Voter.ruling).where(Voter.ruling.in_(list(Ruling)))).all()
        voided, restored = (sorted(voter for voter, ruling in ruled if ruling == kind) for kind in Ruling)
        unapproved = sorted(each.contender_id for each in roster() if each.contender_id and not each.approved)
        is_wary = not (settings().trust_members or view.raw or view.source == Source.REPORTED)
        return cls(voided, restored, unapproved, list(rigging.DOUBTFUL) if is_wary else [])

    def admits(self, rows: Ints) -> Flags:
        return ~np.isin(rows[:, VOTER], self.voided) & ~from_origin(rows, *self.distrusted)


@dataclass(frozen=True)
class Holds:
    standing: Standing
    voters: dict[int, Departure] = field(default_factory=dict)
    models: list[tuple[Origin, Departure]] = field(default_factory=list)
    # The checks have yet to see the latest votes or rulings.
    pending: bool = False

    @property
    def named_voters(self) -> list[int]:
        """Those whose votes may count otherwise than anyone's."""
        return [*self.standing.voided, *self.standing.restored, *self.voters]

    @property
    def effect(self) -> object:
        """Equal for holds that leave out the same votes."""
        unapproved = self.standing.unapproved
        voters = sorted((voter, held.contender_id in unapproved) for voter, held in self.voters.items())
        return self.standing, voters, sorted((origin, held.contender_id) for origin, held in self.models)

    def on_one_dataset(self) -> "Holds":
        """That a model does otherwise there than overall is what a dataset's ratings are there to show."""
        return replace(self, models=[], standing=self.standing._replace(distrusted=[]))

    def counts(self, rows: Ints) -> Flags:
        """For each of these rows of `tallies`, not yet positioned."""
        voter, unapproved = rows[:, VOTER], self.standing.unapproved
        wholly = [each for each, held in self.voters.items() if held.contender_id not in unapproved]
        held = np.isin(voter, wholly) | (np.isin(voter, list(self.voters)) & involving(rows, unapproved))
        for origin, model in self.models:
            held |= from_origin(rows, origin) & involving(rows, [model.contender_id])
        return self.standing.admits(rows) & (~held | np.isin(voter, self.standing.restored))


def current_holds(source: Source | None = None, *, raw: bool = False) -> Holds:
    """Only the votes of `source` are examined, so forged reports cannot cast doubt on a blind voter."""
    standing = Standing.of(View(source, raw))
    if raw:
        return Holds(standing)
    outcome, pending = _CHECK.latest(View(source))
    if outcome is None:
        return Holds(standing, pending=True)
    ruled = {*standing.voided, *standing.restored}
    voters = {voter: held for voter, held in _unpacked(outcome.arrays["voters"]) if voter not in ruled}
    models = [(list(Origin)[code], held) for code, held in _unpacked(outcome.arrays["models"])]
    return Holds(standing, voters, models, pending)


def _check(view: View) -> Arrays:
    standing, entrants = Standing.of(view), roster()
    rows = tallies.summed(view.source, None)
    rows = tallies.positioned(entrants, rows[standing.admits(rows)])
    unapproved = np.array([not entrant.approved for entrant in entrants], dtype=np.bool_)
    voters, models = rigging.examine(rows, unapproved, standing.restored)

    def packed(whose: int, held: Outlier) -> list[float]:
        contender_id = entrants[held.model].contender_id or 0
        return [whose, contender_id, held.votes, held.observed, held.expected, held.deviation]

    return {
        "voters": np.array([packed(held.voter, held) for held in voters]),
        "models": np.array([packed(CODES[origin], held) for origin, held in models]),
    }


def _unpacked(rows: Floats) -> list[tuple[int, Departure]]:
    return [(int(row[0]), Departure(int(row[1]), int(row[2]), *row[3:])) for row in rows.tolist()]


_CHECK = Costly("holds", VoterTally, Standing.of, _check)
