from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base, CreatedAt, Numbered


class Dataset(Numbered):
    __tablename__ = "datasets"

    name: Mapped[str] = mapped_column(unique=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    subjective: Mapped[bool] = mapped_column(default=False)
    hidden: Mapped[bool] = mapped_column(default=False)
    # The current content. It is no foreign key because versions already point here.
    version_id: Mapped[int | None]
    content_size: Mapped[int] = mapped_column(default=0)
    add_time: Mapped[CreatedAt]


class DatasetVersion(Numbered):
    """One upload. It never changes, so a run can always show what it asked."""

    __tablename__ = "dataset_versions"

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)
    size: Mapped[int]
    subjective: Mapped[bool]
    add_time: Mapped[CreatedAt]


class StoredItem(Base):
    __tablename__ = "dataset_items"

    version_id: Mapped[int] = mapped_column(
        ForeignKey("dataset_versions.id", ondelete="CASCADE"), primary_key=True
    )
    # From 0, with no gaps.
    position: Mapped[int] = mapped_column(primary_key=True)
    subject: Mapped[str]
