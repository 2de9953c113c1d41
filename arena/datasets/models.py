from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, select
from sqlalchemy.orm import Mapped, column_property, mapped_column

from arena.accounts.models import User
from arena.core.db import Base, CreatedAt, Numbered


class Dataset(Numbered):
    __tablename__ = "datasets"

    name: Mapped[str] = mapped_column(unique=True)
    description: Mapped[str] = mapped_column(default="")
    domain: Mapped[str] = mapped_column(default="")
    tag: Mapped[list[str]] = mapped_column(JSON, default=list)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    subjective: Mapped[bool] = mapped_column(default=False)
    hidden: Mapped[bool] = mapped_column(default=False)
    # Whether it counts in models' averages; None where no admin has said.
    accepted: Mapped[bool | None]
    # The current content. It is no foreign key because versions already point here.
    version_id: Mapped[int | None]
    content_size: Mapped[int] = mapped_column(default=0)
    add_time: Mapped[CreatedAt]

    author_name: Mapped[str | None] = column_property(
        select(User.username).where(User.id == author_id).correlate_except(User).scalar_subquery(),
        expire_on_flush=False,
    )


class DatasetVersion(Numbered):
    """One upload, or a revision of one. It never changes, so a run can always show what it asked."""

    __tablename__ = "dataset_versions"

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)
    size: Mapped[int]
    subjective: Mapped[bool]
    # False while its rows are being written, a batch at a time.
    is_whole: Mapped[bool] = mapped_column(default=False)
    filename: Mapped[str]
    file_size: Mapped[int]
    # What it takes in the database; None where that was not measured.
    stored_bytes: Mapped[int | None] = mapped_column(BigInteger)
    # Of the file and of the items read from it.
    digest: Mapped[str]
    assumed: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    warnings: Mapped[list[str]] = mapped_column(JSON, deferred=True)
    # The warnings with their codes; None where they have none.
    notices: Mapped[list[dict[str, Any]] | None] = mapped_column(JSON(none_as_null=True), deferred=True)
    add_time: Mapped[CreatedAt]

    # Of a revision: the upload whose items and file it shares, and the keys that differ, by position.
    upload_id: Mapped[int | None]
    corrections: Mapped[dict[str, list[str]] | None] = mapped_column(JSON(none_as_null=True), deferred=True)

    # The recipe in force. None where the version is older than recipes, and is an exam or open prompts.
    recipe: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    # What of it a person chose, which a later upload keeps.
    given_recipe: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    suggested_recipe: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    facts: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))

    @property
    def content_id(self) -> int:
        """The version under which the items and the file are stored."""
        return self.upload_id or self.id


class StoredItem(Base):
    __tablename__ = "dataset_items"

    version_id: Mapped[int] = mapped_column(
        ForeignKey("dataset_versions.id", ondelete="CASCADE"), primary_key=True
    )
    # From 0, with no gaps.
    position: Mapped[int] = mapped_column(primary_key=True)
    subject: Mapped[str]
    # The item's other fields that are not empty, as a JSON object.
    content: Mapped[str]


class FileChunk(Base):
    """A piece of the file as it was uploaded."""

    __tablename__ = "dataset_file_chunks"

    version_id: Mapped[int] = mapped_column(
        ForeignKey("dataset_versions.id", ondelete="CASCADE"), primary_key=True
    )
    position: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]
