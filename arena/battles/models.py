import json
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import BigInteger, Dialect, ForeignKey, Index, Text, TypeDecorator, true
from sqlalchemy.orm import Mapped, mapped_column, relationship

from arena.core.db import Base, CreatedAt, Numbered


class Source(StrEnum):
    REPORTED = "reported"
    BLIND = "blind"
    IMPORTED = "imported"
    JUDGED = "judged"


class Origin(StrEnum):
    """A source as the tallies know it. Stored replies can be looked up, so votes on them are summed apart."""

    REPORTED = "reported"
    BLIND = "blind"
    IMPORTED = "imported"
    JUDGED = "judged"
    STORED = "stored"

    @classmethod
    def of(cls, source: str, dataset_id: int | None) -> "Origin":
        return cls.STORED if source == Source.BLIND and dataset_id else cls(source)

    @classmethod
    def within(cls, source: Source | None) -> list["Origin"]:
        """With no source, every vote of a person."""
        if source is None:
            return [origin for origin in cls if origin != cls.JUDGED]
        return [cls.BLIND, cls.STORED] if source == Source.BLIND else [cls(source)]


class Ruling(StrEnum):
    VOIDED = "voided"
    RESTORED = "restored"


class JsonText(TypeDecorator[Any]):
    """Any JSON value, read back exactly. SQLite's own JSON type rewrites a bare number."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else json.dumps(value, separators=(",", ":"))

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


class Ledger(Numbered):
    """One row. Whoever changes the votes writes it first, which queues them and outdates every cache."""

    __tablename__ = "battle_ledger"

    revision: Mapped[str]


class Contender(Numbered):
    """A model as the votes know it. It outlives the model, whose battles still tell about its opponents."""

    __tablename__ = "contenders"

    llm_id: Mapped[int | None] = mapped_column(ForeignKey("llms.id", ondelete="SET NULL"), unique=True)
    last_name: Mapped[str]
    # As it was deleted.
    last_approved: Mapped[bool] = mapped_column(server_default=true())
    failures_in_a_row: Mapped[int] = mapped_column(default=0)
    last_failed_at: Mapped[datetime | None]


class Voter(Numbered):
    """A member, or a name in an imported file. It outlives the member, so their votes stay together."""

    __tablename__ = "voters"

    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), unique=True)
    # The name in files: as imported, or a random one for a member.
    alias: Mapped[str] = mapped_column(unique=True)
    ruling: Mapped[str | None] = mapped_column(index=True)


class Battle(Numbered):
    __tablename__ = "battles"
    __table_args__ = (
        Index(None, "first_id", "id"),
        Index(None, "second_id", "id"),
        Index(None, "voter_id", "id"),
        Index(None, "dataset_id", "pair_key"),
    )

    # The same in every instance that the vote is exported to, so that no import counts it twice.
    uid: Mapped[str] = mapped_column(unique=True)
    source: Mapped[str]
    first_id: Mapped[int] = mapped_column(ForeignKey("contenders.id"))
    second_id: Mapped[int] = mapped_column(ForeignKey("contenders.id"))
    voter_id: Mapped[int | None] = mapped_column(ForeignKey("voters.id"))
    verdict: Mapped[int]
    rated: Mapped[bool]
    rounds: Mapped[int]
    result: Mapped[Any | None] = mapped_column(JsonText)
    feedback: Mapped[str]
    add_time: Mapped[CreatedAt]
    # Of a battle on stored replies. It is no foreign key, since a deleted dataset's texts must stay withheld.
    dataset_id: Mapped[int | None]
    # Hashes of the prompt, and of the prompt with both models and their replies.
    prompt_key: Mapped[int | None] = mapped_column(BigInteger)
    pair_key: Mapped[int | None] = mapped_column(BigInteger)


class BattleStyle(Base):
    """How the two replies looked, for each rated battle whose texts are known."""

    __tablename__ = "battle_styles"

    battle_id: Mapped[int] = mapped_column(ForeignKey("battles.id", ondelete="CASCADE"), primary_key=True)
    first_length: Mapped[int]
    first_headers: Mapped[int]
    first_lists: Mapped[int]
    first_bold: Mapped[int]
    second_length: Mapped[int]
    second_headers: Mapped[int]
    second_lists: Mapped[int]
    second_bold: Mapped[int]


class Tally(Base):
    """Rated votes, summed in the transaction that stores them. The first contender has the lower id."""

    __abstract__ = True

    first_id: Mapped[int] = mapped_column(ForeignKey("contenders.id"), primary_key=True)
    second_id: Mapped[int] = mapped_column(ForeignKey("contenders.id"), primary_key=True)
    # An `Origin`.
    source: Mapped[str] = mapped_column(primary_key=True)
    wins: Mapped[int]
    losses: Mapped[int]
    ties: Mapped[int]


class PairTally(Tally):
    __tablename__ = "pair_tallies"


class VoterTally(Tally):
    __tablename__ = "voter_tallies"

    voter_id: Mapped[int] = mapped_column(ForeignKey("voters.id"), primary_key=True)


class KeptResult(Base):
    """What the worker last computed from the votes. A row without a result asks for one."""

    __tablename__ = "kept_results"

    name: Mapped[str] = mapped_column(primary_key=True)
    revision: Mapped[str] = mapped_column(default="")
    inputs: Mapped[str] = mapped_column(default="")
    computed_at: Mapped[datetime | None]
    arrays: Mapped[bytes | None] = mapped_column(deferred=True)


class BlindMatch(Numbered):
    """A blind battle under way. Only its vote makes it a `Battle`, so no list or export can show it early."""

    __tablename__ = "blind_matches"

    owner_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    named_itself: Mapped[bool] = mapped_column(default=False)
    voted: Mapped[bool] = mapped_column(default=False)
    add_time: Mapped[CreatedAt] = mapped_column(index=True)
    # Of a match on stored replies, for its `Battle`.
    dataset_id: Mapped[int | None]
    prompt_key: Mapped[int | None] = mapped_column(BigInteger)
    pair_key: Mapped[int | None] = mapped_column(BigInteger)
    sides: Mapped[list["BlindSide"]] = relationship(order_by="BlindSide.position", passive_deletes=True)


class BlindSide(Base):
    __tablename__ = "blind_sides"

    # The `conversationRecordId`: random, so that it tells nothing.
    token: Mapped[str] = mapped_column(primary_key=True)
    match_id: Mapped[int] = mapped_column(ForeignKey("blind_matches.id", ondelete="CASCADE"), index=True)
    position: Mapped[int]
    contender_id: Mapped[int] = mapped_column(ForeignKey("contenders.id"))
    # The finished turns, each [prompt, reply].
    turns: Mapped[list[list[str]]] = mapped_column(JsonText, default=list)
    # Marks the one request whose reply may be stored next.
    claim: Mapped[str | None]
    claimed_at: Mapped[datetime | None]


class VoteImport(Numbered):
    """A file that was imported whole, by which a later file that begins with the same votes is known."""

    __tablename__ = "vote_imports"

    digest: Mapped[str] = mapped_column(unique=True)
    votes: Mapped[int]
    add_time: Mapped[CreatedAt]
