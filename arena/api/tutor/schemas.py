from marshmallow import fields, validate

from arena.api.common.schemas import Name, Schema, Text, Values
from arena.tutor.queries import MAX_QUERY_LENGTH
from arena.tutor.rubric import CRITERIA

MAX_KEYWORDS = 20
MAX_KEYWORD_LENGTH = 50


def with_detail(_status: int, body: Values) -> Values:
    """The tutor's clients read the cause of an error from `detail`."""
    return {"detail": body["message"], **body}


class TaskSchema(Schema):
    uuid = fields.UUID(data_key="task_id", dump_only=True)
    title = Name(required=True)
    description = Text(strip=True)
    keywords = fields.List(Name(MAX_KEYWORD_LENGTH), validate=validate.Length(max=MAX_KEYWORDS))


class TaskChange(TaskSchema):
    title = Name()


class TaskChoice(Schema):
    task_id = fields.UUID(required=True)


class ConversationChoice(Schema):
    conversation_id = fields.UUID(required=True)


class NewQuery(Schema):
    # Not `required`: a missing or blank query has a message of its own.
    query_text = Text(MAX_QUERY_LENGTH, load_default="")


class TutorMessage(Schema):
    user_id = fields.UUID(attribute="conversation.user.uuid")
    query_id = fields.UUID(attribute="uuid")
    query_text = fields.String(attribute="text")
    response_id = fields.UUID(attribute="response_uuid")
    response_text = fields.String()
    query_score = fields.List(
        fields.Float(),
        attribute="scores",
        allow_none=True,
        metadata={
            "description": f"From 0 to 10: {', '.join(CRITERIA)}. Null until the judge gives a verdict."
        },
    )
    comment = fields.String()
    conversation_id = fields.UUID(attribute="conversation.uuid")
    add_time = fields.DateTime()


class TutorConversation(Schema):
    conversation_id = fields.UUID(attribute="uuid")
    user_id = fields.UUID(attribute="user.uuid")
    messages = fields.List(fields.Nested(TutorMessage), attribute="queries")
    title = fields.String()
    description = fields.String()
    keywords = fields.List(fields.String())
    task_id = fields.UUID(attribute="task_uuid")
    add_time = fields.DateTime()
