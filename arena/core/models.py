from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base, Numbered


class InstanceFact(Base):
    """Something that every process of this instance must agree on."""

    __tablename__ = "instance_facts"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class Allowance(Base):
    """How much of a named limit one address, account or number has used."""

    __tablename__ = "allowances"

    key: Mapped[str] = mapped_column(primary_key=True)
    used: Mapped[int]
    resets_at: Mapped[float] = mapped_column(index=True)


class Job(Numbered):
    """Background work that is waiting or under way; see `runs.working.jobs`."""

    __tablename__ = "jobs"
    __table_args__ = (UniqueConstraint("kind", "subject"),)

    kind: Mapped[str]
    subject: Mapped[str]
    # When any worker may take it. For one that is under way, that is the end of its lease.
    due_at: Mapped[datetime]
    lease_owner: Mapped[str | None]
    asked_again: Mapped[bool]


class Image(Base):
    __tablename__ = "images"

    key: Mapped[str] = mapped_column(primary_key=True)
    png: Mapped[bytes]
