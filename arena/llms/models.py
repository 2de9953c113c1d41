from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.columns import Encrypted
from arena.core.db import CreatedAt, Numbered

STARTING_ELO = 1500.0
DEFAULT_CONCURRENCY = 8


class LLM(Numbered):
    __tablename__ = "llms"

    name: Mapped[str] = mapped_column(unique=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    api_url: Mapped[str | None] = mapped_column(Encrypted)
    model_name: Mapped[str | None]
    api_rpm: Mapped[int | None]
    concurrency: Mapped[int] = mapped_column(default=DEFAULT_CONCURRENCY)
    approved: Mapped[bool] = mapped_column(default=False)
    is_default: Mapped[bool] = mapped_column(default=False)
    is_judge: Mapped[bool] = mapped_column(default=False)
    elo_credit: Mapped[float] = mapped_column(default=STARTING_ELO)
    add_time: Mapped[CreatedAt]
