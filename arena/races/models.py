from enum import StrEnum

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from arena.core.db import Base, CreatedAt, Numbered
from arena.core.notices import Notice
from arena.datasets.models import Dataset
from arena.runs.models import Run, Status


class Standing(StrEnum):
    REMAINING = "remaining"
    DROPPED = "dropped"
    # Its run failed or was cancelled, so it is not known to be worse.
    WITHDRAWN = "withdrawn"


class Entrant(Base):
    """A model in a race. Its one run is a trial that grows round by round, and whole if it lasts."""

    __tablename__ = "race_entrants"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    race_id: Mapped[int] = mapped_column(ForeignKey("races.id", ondelete="CASCADE"), index=True)
    standing: Mapped[str] = mapped_column(default=Standing.REMAINING)
    # The evidence against it; see `stats.racing`.
    stake: Mapped[float] = mapped_column(default=1.0)

    run: Mapped[Run] = relationship(lazy="joined", innerjoin=True, viewonly=True)

    @property
    def calls(self) -> int:
        return self.run.completed - self.run.reused


class Race(Numbered):
    __tablename__ = "races"

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    status: Mapped[str] = mapped_column(default=Status.RUNNING)
    seed: Mapped[int]
    # Of the shuffled questions: how many there are, have been weighed, and will have been asked this round.
    size: Mapped[int]
    weighed: Mapped[int] = mapped_column(default=0)
    asked: Mapped[int]
    add_time: Mapped[CreatedAt]

    dataset: Mapped[Dataset] = relationship(viewonly=True)
    entrants: Mapped[list[Entrant]] = relationship(order_by=Entrant.run_id, viewonly=True)

    @property
    def remaining(self) -> list[Entrant]:
        return [entrant for entrant in self.entrants if entrant.standing == Standing.REMAINING]

    @property
    def best(self) -> Entrant | None:
        scored = [each for each in self.remaining if each.run.status == self.status == Status.DONE]
        return max(scored, key=lambda entrant: entrant.run.credit or 0, default=None)

    @property
    def calls(self) -> int:
        return sum(entrant.calls for entrant in self.entrants)

    @property
    def full_calls(self) -> int:
        return self.size * len(self.entrants)

    @property
    def warnings(self) -> list[Notice]:
        return [
            Notice(
                "race-unfinished",
                "{model} did not finish, so it may be better than those that did. Run {run} says why.",
                model=entrant.run.llm.name,
                run=entrant.run_id,
            )
            for entrant in self.entrants
            if entrant.standing == Standing.WITHDRAWN
        ]
