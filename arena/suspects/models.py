from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base


class Dismissal(Base):
    """The author has looked at this key, and it stands. It lasts until another file is uploaded."""

    __tablename__ = "dismissed_suspects"

    upload_id: Mapped[int] = mapped_column(
        ForeignKey("dataset_versions.id", ondelete="CASCADE"), primary_key=True
    )
    position: Mapped[int] = mapped_column(primary_key=True)
