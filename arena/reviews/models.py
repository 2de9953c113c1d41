from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import CreatedAt, Numbered


class Review(Numbered):
    """A reply that was drawn for one person."""

    __tablename__ = "reviews"
    __table_args__ = (UniqueConstraint("run_id", "position", "repeat", "author_id"),)

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"))
    position: Mapped[int]
    repeat: Mapped[int]
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    # From 0 to 100; None until they have scored it.
    score: Mapped[float | None]
    add_time: Mapped[CreatedAt]

    @property
    def slot(self) -> tuple[int, int]:
        return self.position, self.repeat
