from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base


class Offer(Base):
    """A pair that a person has been shown, whether or not they voted."""

    __tablename__ = "battle_offers"

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), primary_key=True)
    pair_key: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    prompt_key: Mapped[int] = mapped_column(BigInteger)
    # Where the pair can be found again.
    position: Mapped[int]
    first_llm_id: Mapped[int]
    second_llm_id: Mapped[int]
