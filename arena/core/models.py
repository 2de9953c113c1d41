from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base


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


class Image(Base):
    __tablename__ = "images"

    key: Mapped[str] = mapped_column(primary_key=True)
    png: Mapped[bytes]
