from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base, CreatedAt, Numbered

_ONE_TOPIC = "(llm_id IS NULL) <> (dataset_id IS NULL)"


class OnTopic:
    """A row about either a model or a dataset, which goes when that does."""

    llm_id: Mapped[int | None] = mapped_column(ForeignKey("llms.id", ondelete="CASCADE"), index=True)
    dataset_id: Mapped[int | None] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)


class Comment(OnTopic, Numbered):
    __tablename__ = "comments"
    __table_args__ = (CheckConstraint(_ONE_TOPIC, name="one_topic"),)

    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    # Deleting a comment must not delete other people's words, so its replies then stand alone.
    respond_to: Mapped[int | None] = mapped_column(ForeignKey("comments.id", ondelete="SET NULL"), index=True)
    text: Mapped[str]
    add_time: Mapped[CreatedAt]


class Reaction(Base):
    __tablename__ = "comment_reactions"

    comment_id: Mapped[int] = mapped_column(ForeignKey("comments.id", ondelete="CASCADE"), primary_key=True)
    user_id: Mapped[int] = mapped_column(
        ForeignKey("users.id", ondelete="CASCADE"), primary_key=True, index=True
    )
    is_dislike: Mapped[bool]


class Subscription(OnTopic, Numbered):
    __tablename__ = "subscriptions"
    __table_args__ = (
        CheckConstraint(_ONE_TOPIC, name="one_topic"),
        UniqueConstraint("user_id", "llm_id"),
        UniqueConstraint("user_id", "dataset_id"),
    )

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))


class InboxMessage(Numbered):
    """Stored once, however many receive it."""

    __tablename__ = "inbox_messages"

    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    kind: Mapped[str]
    text: Mapped[str]
    content: Mapped[dict[str, Any]] = mapped_column(JSON)
    file_name: Mapped[str | None]
    add_time: Mapped[CreatedAt]
    # Last, so that SQLite reads the other columns without walking through it.
    file: Mapped[bytes | None] = mapped_column(deferred=True)


class Receipt(Base):
    """A message in one person's inbox."""

    __tablename__ = "inbox_receipts"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), primary_key=True)
    message_id: Mapped[int] = mapped_column(
        ForeignKey("inbox_messages.id", ondelete="CASCADE"), primary_key=True, index=True
    )
    is_read: Mapped[bool] = mapped_column(default=False)
