from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, ForeignKey, Index, false
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base, CreatedAt, Numbered


class Source(StrEnum):
    RUN = "run"
    ADMIN = "admin"
    PEOPLE = "people"
    JUDGE = "judge"
    # In the history only.
    CLEAR = "clear"


class Figures:
    """A score and what a reader needs in order to trust it."""

    credit: Mapped[float | None]
    source: Mapped[str | None]
    interval_low: Mapped[float | None]
    interval_high: Mapped[float | None]
    # The questions, judged answers or people that the credit is the mean of.
    sample_size: Mapped[int | None]
    # The content that was scored; 0 where the dataset had none.
    version_id: Mapped[int] = mapped_column(default=0)
    run_id: Mapped[int | None] = mapped_column(ForeignKey("runs.id", ondelete="SET NULL"), index=True)
    judge_id: Mapped[int | None] = mapped_column(ForeignKey("llms.id", ondelete="SET NULL"))
    cost: Mapped[float | None]
    warning: Mapped[str | None]
    # The sentences of `warning`, each with its code; None where it was stored without them.
    notices: Mapped[list[dict[str, Any]] | None] = mapped_column(JSON(none_as_null=True))

    @property
    def interval(self) -> tuple[float, float] | None:
        if self.interval_low is None or self.interval_high is None:
            return None
        return self.interval_low, self.interval_high


class Entry(Figures, Numbered):
    """One event in a cell's history."""

    __tablename__ = "cell_entries"
    __table_args__ = (Index(None, "llm_id", "dataset_id"),)

    llm_id: Mapped[int] = mapped_column(ForeignKey("llms.id", ondelete="CASCADE"))
    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    # False once cleared, or replaced by the same person's newer score or the same run's newer grading.
    standing: Mapped[bool] = mapped_column(default=True)
    # For a run, when it was first done, so that a retry or regrade does not make it the newest.
    scored_at: Mapped[CreatedAt]
    add_time: Mapped[CreatedAt]


class Cell(Figures, Base):
    """What a cell's standing entries come to. A pair with no row has never been scored."""

    __tablename__ = "cells"

    llm_id: Mapped[int] = mapped_column(ForeignKey("llms.id", ondelete="CASCADE"), primary_key=True)
    dataset_id: Mapped[int] = mapped_column(
        ForeignKey("datasets.id", ondelete="CASCADE"), primary_key=True, index=True
    )
    add_time: Mapped[datetime]
    # The model's endpoint is no longer the one that answered the cell's run.
    endpoint_changed: Mapped[bool] = mapped_column(server_default=false())


class Revision(Base):
    """Rewritten whenever one of a model's cells is. Writers queue on it, and readers check caches by it."""

    __tablename__ = "cell_revisions"

    llm_id: Mapped[int] = mapped_column(ForeignKey("llms.id", ondelete="CASCADE"), primary_key=True)
    # Random, since a count would repeat after a backup is restored.
    token: Mapped[str]
