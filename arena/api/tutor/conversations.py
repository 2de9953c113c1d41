"""A learner's conversations and queries."""

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import PageQuery, Values, listing
from arena.api.tutor.schemas import (
    ConversationChoice,
    NewQuery,
    TaskChoice,
    TutorConversation,
    TutorMessage,
    with_detail,
)
from arena.core.paging import Page
from arena.tutor import conversations, queries
from arena.tutor.models import Conversation, Query

blueprint = Blueprint(__name__, "/conversations", shape_error=with_detail)


@blueprint.post("")
@jwt
@blueprint.query(TaskChoice, or_body=True)
@blueprint.response(201, TutorConversation)
def start(choice: Values) -> Conversation:
    """Start a conversation on a task"""
    return conversations.start_conversation(current_user(), choice["task_id"])


@blueprint.get("")
@jwt
@blueprint.query(PageQuery)
@blueprint.response(200, listing(TutorConversation))
def list_own(query: Values) -> Page[Conversation]:
    """List your conversations"""
    return conversations.list_conversations(current_user(), **query)


@blueprint.delete("")
@jwt
@blueprint.query(ConversationChoice, or_body=True)
@blueprint.response(200, TutorConversation)
def delete(choice: Values) -> Conversation:
    """Delete a conversation"""
    return conversations.delete_conversation(current_user(), choice["conversation_id"])


@blueprint.get("/<conversation_id>")
@jwt
@blueprint.response(200, TutorConversation)
def retrieve(conversation_id: str) -> Conversation:
    """Show a conversation with its messages"""
    return conversations.get_conversation(current_user(), conversation_id)


@blueprint.put("/<conversation_id>/messages")
@jwt
@blueprint.body(NewQuery)
@blueprint.response(201, TutorMessage)
def send_query(body: Values, conversation_id: str) -> Query:
    """Send a query, for a reply and feedback"""
    return queries.send_query(current_user(), conversation_id, body["query_text"])


@blueprint.get("/<conversation_id>/messages/<query_id>")
@jwt
@blueprint.response(200, TutorMessage)
def retrieve_query(conversation_id: str, query_id: str) -> Query:
    """Show a query with its reply and feedback"""
    return conversations.get_query(current_user(), query_id, conversation_id=conversation_id)
