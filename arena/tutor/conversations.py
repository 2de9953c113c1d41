"""A learner's conversations. To anyone else, admins included, they do not exist."""

from uuid import UUID

from sqlalchemy import delete, select

from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import NotFound
from arena.core.limits import HOUR, Limit
from arena.core.paging import Page, paginate
from arena.tutor.models import Conversation, Query, parse_uuid
from arena.tutor.tasks import get_task

_STARTS = Limit("tutor conversations", 300, HOUR, "You have started too many conversations in an hour.")


class ConversationNotFound(NotFound):
    default_message = "Conversation not found"


def start_conversation(user: User, task_id: str | UUID) -> Conversation:
    task = get_task(task_id)
    _STARTS.take(user.id)
    conversation = Conversation(
        user=user, task_uuid=task.uuid, title=task.title, description=task.description, keywords=task.keywords
    )
    db.session.add(conversation)
    db.session.commit()
    return conversation


def list_conversations(user: User, page: int | None = None, page_size: int = 100) -> Page[Conversation]:
    own = select(Conversation).filter_by(user_id=user.id).order_by(Conversation.id)
    return paginate(own, page, page_size)


def get_conversation(user: User, conversation_id: str | UUID) -> Conversation:
    own = select(Conversation).filter_by(user_id=user.id, uuid=parse_uuid(conversation_id))
    if (conversation := db.session.scalar(own)) is None:
        raise ConversationNotFound
    return conversation


def delete_conversation(user: User, conversation_id: str | UUID) -> Conversation:
    """Returns it as it was, queries and all."""
    conversation = get_conversation(user, conversation_id)
    removal = delete(Conversation).filter_by(id=conversation.id)
    db.session.execute(removal, execution_options={"synchronize_session": False})
    db.session.commit()
    return conversation


def get_query(user: User, query_id: str, *, conversation_id: str | None = None) -> Query:
    own = select(Query).filter_by(uuid=parse_uuid(query_id)).join(Conversation).filter_by(user_id=user.id)
    if conversation_id is not None:
        own = own.where(Conversation.id == get_conversation(user, conversation_id).id)
    if (query := db.session.scalar(own)) is None:
        raise NotFound("Message not found")
    return query
