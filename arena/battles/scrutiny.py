"""Whose votes are left out of the ratings: held by the voter check, or voided by an admin."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, func, select

from arena.accounts import audit
from arena.accounts.models import User
from arena.battles import ledger, tallies
from arena.battles.cache import remembered
from arena.battles.models import Ruling, Source, Voter, VoterTally
from arena.battles.participants import Entrant, roster
from arena.core.db import db, lock
from arena.core.errors import NotFound
from arena.core.paging import Page, paginate
from arena.stats.voters import Outlier, find_outliers

STATUSES = ("held", "voided", "restored", "counted")

_RULED = {ruling: select(Voter.id).where(Voter.ruling == ruling) for ruling in Ruling}


@dataclass(frozen=True)
class Evidence:
    """The model on which a held voter departs from the others."""

    llm_id: int | None
    name: str
    votes: int
    observed: float
    expected: float
    deviation: float


@dataclass(frozen=True)
class VoterRecord:
    id: int
    user_id: int | None
    name: str
    status: str
    votes: int
    evidence: Evidence | None


def left_out(revision: str, entrants: Sequence[Entrant], source: Source | None, *, raw: bool) -> set[int]:
    voided = _ruled(Ruling.VOIDED)
    return voided if raw else voided | set(_held(revision, entrants, source, voided))


def list_voters(
    *, status: str | None = None, source: Source | None = None, page: int | None = None, page_size: int = 100
) -> Page[VoterRecord]:
    """The voters with this status, or with any for "all". By default, all but the simply counted."""
    revision, entrants = ledger.revision(), roster()
    held = _held(revision, entrants, source, _ruled(Ruling.VOIDED))
    noted = Voter.id.in_(held) | Voter.ruling.is_not(None)
    conditions: dict[str | None, ColumnElement[bool]] = {
        None: noted,
        "all": Voter.id > 0,
        "held": Voter.id.in_(held),
        "counted": ~noted,
    }
    wanted = conditions.get(status, Voter.ruling == status)
    voters = paginate(select(Voter).where(wanted).order_by(Voter.id), page, page_size)
    names = select(Voter.id, User.username).join(User).where(wanted)
    sums = select(Voter.id, func.sum(VoterTally.wins + VoterTally.losses + VoterTally.ties)).join(VoterTally)
    usernames = dict(db.session.execute(names).all())
    votes = dict(db.session.execute(sums.where(wanted).group_by(Voter.id)).all())
    records = [
        VoterRecord(
            id=voter.id,
            user_id=voter.user_id,
            name=usernames.get(voter.id, voter.alias),
            status=voter.ruling or ("held" if voter.id in held else "counted"),
            votes=votes.get(voter.id, 0),
            evidence=_evidence(held[voter.id], entrants) if voter.id in held else None,
        )
        for voter in voters.data
    ]
    return Page(records, voters.total, voters.page, voters.page_size)


def rule_on(admin: User, voter_id: int, ruling: Ruling | None) -> None:
    """Voided: never counted. Restored: always counted. None: left to the voter check again."""
    if (voter := lock(Voter, voter_id)) is None:
        raise NotFound("No such voter.")
    voter.ruling = ruling
    action = {Ruling.VOIDED: "voter.void", Ruling.RESTORED: "voter.restore", None: "voter.recheck"}[ruling]
    audit.record(admin, action, voter_id=voter.id, alias=voter.alias)
    db.session.commit()


def _ruled(ruling: Ruling) -> set[int]:
    return set(db.session.scalars(_RULED[ruling]))


def _held(
    revision: str, entrants: Sequence[Entrant], source: Source | None, voided: set[int]
) -> dict[int, Outlier]:
    """Only the votes of `source` are examined, so forged reports cannot cast doubt on a blind voter."""
    restored = _ruled(Ruling.RESTORED)

    def check() -> tuple[dict[int, Outlier], int]:
        counts, ballots = tallies.ballots(entrants, source, voided)
        outliers = find_outliers(counts, ballots, exempt=restored)
        return {outlier.voter: outlier for outlier in outliers}, len(ballots)

    return remembered(("held", source), revision, (entrants, voided, restored), check)


def _evidence(outlier: Outlier, entrants: Sequence[Entrant]) -> Evidence:
    model = entrants[outlier.model]
    return Evidence(
        model.llm_id, model.name, outlier.votes, outlier.observed, outlier.expected, outlier.deviation
    )
