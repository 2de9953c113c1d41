"""Admins' view of the votes that are held, and their rulings on voters."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, func, select

from arena.accounts import audit
from arena.accounts.models import User
from arena.battles.models import Origin, Ruling, Source, Voter, VoterTally
from arena.battles.participants import Entrant, contenders
from arena.battles.ratings.holds import Departure, current_holds
from arena.core.db import db, lock
from arena.core.errors import NotFound
from arena.core.paging import Page, paginate

STATUSES = ("held", "voided", "restored", "counted")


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


@dataclass(frozen=True)
class HeldModel(Evidence):
    """A model whose votes of one kind, taken together, depart from its surer ones."""

    kind: Origin


def held_models(source: Source | None = None) -> list[HeldModel]:
    held, models = current_holds(source).models, contenders()
    return [HeldModel(**vars(_evidence(each, models)), kind=origin) for origin, each in held]


def list_voters(
    *, status: str | None = None, source: Source | None = None, page: int | None = None, page_size: int = 100
) -> Page[VoterRecord]:
    """The voters with this status, or with any for "all". By default, all but the simply counted."""
    held, models = current_holds(source).voters, contenders()
    noted = Voter.id.in_(held) | Voter.ruling.is_not(None)
    conditions: dict[str | None, ColumnElement[bool]] = {
        None: noted,
        "all": Voter.id > 0,
        "held": Voter.id.in_(held),
        "counted": ~noted,
    }
    wanted = conditions.get(status, Voter.ruling == status)
    voters = paginate(select(Voter).where(wanted).order_by(Voter.id), page, page_size)
    ids = [voter.id for voter in voters.data] or [0]
    on_page = wanted & Voter.id.between(ids[0], ids[-1])
    names = select(Voter.id, User.username).join(User).where(on_page)
    sums = select(Voter.id, func.sum(VoterTally.wins + VoterTally.losses + VoterTally.ties)).join(VoterTally)
    usernames = dict(db.session.execute(names).all())
    votes = dict(db.session.execute(sums.where(on_page).group_by(Voter.id)).all())
    records = [
        VoterRecord(
            id=voter.id,
            user_id=voter.user_id,
            name=usernames.get(voter.id, voter.alias),
            status=voter.ruling or ("held" if voter.id in held else "counted"),
            votes=votes.get(voter.id, 0),
            evidence=_evidence(held[voter.id], models) if voter.id in held else None,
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


def _evidence(held: Departure, models: dict[int, Entrant]) -> Evidence:
    model = models[held.contender_id]
    return Evidence(model.llm_id, model.name, held.votes, held.observed, held.expected, held.deviation)
