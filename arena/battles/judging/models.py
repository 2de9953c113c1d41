from datetime import datetime

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base, CreatedAt, Numbered
from arena.runs.models import Status

JOB = "judge-battles"


class Judging(Numbered):
    """One request that a judge vote on a dataset's pairs."""

    __tablename__ = "judgings"

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    judge_id: Mapped[int | None] = mapped_column(ForeignKey("llms.id", ondelete="SET NULL"))
    judge_name: Mapped[str]
    status: Mapped[str] = mapped_column(default=Status.QUEUED)
    total: Mapped[int]
    completed: Mapped[int] = mapped_column(default=0)
    # The calls that its author has been charged for, and that have not been sent.
    prepaid: Mapped[int]
    cost: Mapped[float | None]
    error: Mapped[str | None]
    add_time: Mapped[CreatedAt]
    finished_at: Mapped[datetime | None]


class JudgedPair(Base):
    """A pair that a judge is to see, or has seen."""

    __tablename__ = "judged_pairs"

    judging_id: Mapped[int] = mapped_column(ForeignKey("judgings.id", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    pair_key: Mapped[int] = mapped_column(BigInteger)
    position: Mapped[int]
    first_llm_id: Mapped[int]
    second_llm_id: Mapped[int]
    # Contenders' ids. The winner is 0 for a tie, and None until the judge has answered.
    winner: Mapped[int | None]
    longer: Mapped[int | None]
    # None where either verdict could not be read.
    flipped: Mapped[bool | None]
