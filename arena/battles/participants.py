"""The contenders and voters that stand for models and people in the votes."""

from dataclasses import dataclass
from secrets import token_hex

from sqlalchemy import ColumnElement, Connection, event, exists, select, update

from arena.accounts.models import User
from arena.battles.models import Contender, Voter
from arena.core.db import db, upsert
from arena.core.errors import InvalidInput
from arena.core.settings import settings
from arena.llms.models import LLM

# A variant has its base's approval, but any member can make one.
_APPROVED = LLM.approved & (LLM.base_id.is_(None) | exists().where(User.id == LLM.author_id, User.is_admin))
_LIVING = select(LLM.id, Contender.id, LLM.name, _APPROVED).outerjoin(Contender).order_by(LLM.id)
_DELETED = (
    select(Contender.id, Contender.last_name, Contender.last_approved)
    .where(Contender.llm_id.is_(None))
    .order_by(Contender.id)
)


@dataclass(frozen=True, slots=True)
class Entrant:
    """A model, living or deleted. One that has never been in a battle has no contender."""

    llm_id: int | None
    contender_id: int | None
    name: str
    # Whether its votes may move the ratings of other approved models.
    approved: bool = True


def roster() -> list[Entrant]:
    """Every model in id order, then the deleted ones that were in a battle."""
    entrants = [Entrant(*row) for row in db.session.execute(_LIVING)]
    listed = {entrant.contender_id for entrant in entrants}
    return entrants + [
        # The number keeps it apart from a later model of the same name.
        Entrant(None, number, f"{name} (deleted {number})", approved)
        for number, name, approved in db.session.execute(_DELETED)
        if number not in listed
    ]


def may_be_drawn() -> ColumnElement[bool]:
    """For a blind battle. Where members are not trusted, their variants would let them fill the draw."""
    return (LLM.approved if settings().trust_members else _APPROVED) & ~LLM.judge_only


def contenders() -> dict[int, Entrant]:
    return {entrant.contender_id: entrant for entrant in roster() if entrant.contender_id}


def llm_named(name: str) -> LLM:
    if (llm := db.session.scalar(select(LLM).filter_by(name=name))) is None:
        raise InvalidInput(f"No model is named {name!r}.", field="model_name")
    return llm


def contender_for(llm: LLM) -> int:
    """May commit."""
    known = db.session.scalar(select(Contender.id).filter_by(llm_id=llm.id, last_name=llm.name))
    if known is None:
        known = db.session.execute(
            upsert(Contender)
            .values(llm_id=llm.id, last_name=llm.name)
            .on_conflict_do_update(index_elements=["llm_id"], set_={"last_name": llm.name})
            .returning(Contender.id)
        ).scalar_one()
        db.session.commit()
    return known


@event.listens_for(LLM, "before_delete")
def _remember_approval(_mapper: object, connection: Connection, llm: LLM) -> None:
    """Or deleting an unapproved model would let its votes move the others."""
    approved = select(_APPROVED).where(LLM.id == Contender.llm_id).scalar_subquery()
    going = select(LLM.id).where((LLM.id == llm.id) | (LLM.base_id == llm.id))
    connection.execute(update(Contender).where(Contender.llm_id.in_(going)).values(last_approved=approved))


def voter_for(user: User) -> int:
    """May commit."""
    own = select(Voter.id).filter_by(user_id=user.id)
    if (known := db.session.scalar(own)) is not None:
        return known
    alias = f"member-{token_hex(8)}"
    db.session.execute(upsert(Voter).values(user_id=user.id, alias=alias).on_conflict_do_nothing())
    db.session.commit()
    return db.session.execute(own).scalar_one()
