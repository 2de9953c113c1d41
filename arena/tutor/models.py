from typing import Annotated
from uuid import UUID, uuid4

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from arena.accounts.models import User
from arena.core.db import CreatedAt, Numbered

# Clients know a row by its UUID alone; the integer id gives the order.
PublicId = Annotated[UUID, mapped_column(unique=True, default=uuid4)]


def parse_uuid(text: str | UUID) -> UUID | None:
    try:
        return UUID(str(text))
    except ValueError:
        return None


class Task(Numbered):
    __tablename__ = "tutor_tasks"

    uuid: Mapped[PublicId]
    title: Mapped[str]
    description: Mapped[str] = mapped_column(default="")
    keywords: Mapped[list[str]] = mapped_column(JSON, default=list)


class Conversation(Numbered):
    """It has its own copy of the task, so its scores stay comparable when the task is changed or removed."""

    __tablename__ = "tutor_conversations"

    uuid: Mapped[PublicId]
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    task_uuid: Mapped[UUID]
    title: Mapped[str]
    description: Mapped[str]
    keywords: Mapped[list[str]] = mapped_column(JSON)
    add_time: Mapped[CreatedAt]

    user: Mapped[User] = relationship()
    queries: Mapped[list["Query"]] = relationship(
        back_populates="conversation", order_by="Query.id", lazy="selectin"
    )


class Query(Numbered):
    __tablename__ = "tutor_queries"

    uuid: Mapped[PublicId]
    conversation_id: Mapped[int] = mapped_column(
        ForeignKey("tutor_conversations.id", ondelete="CASCADE"), index=True
    )
    text: Mapped[str]
    response_uuid: Mapped[UUID] = mapped_column(default=uuid4)
    response_text: Mapped[str]
    # In the order of `rubric.CRITERIA`. While there are none, `comment` says why.
    scores: Mapped[list[float] | None] = mapped_column(JSON(none_as_null=True))
    comment: Mapped[str]
    add_time: Mapped[CreatedAt]

    conversation: Mapped[Conversation] = relationship(back_populates="queries")
