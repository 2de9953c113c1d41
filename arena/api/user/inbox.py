"""The inbox."""

import json
from io import BytesIO
from typing import Any

from flask import Response, send_file, url_for
from marshmallow import ValidationError, fields, validate

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.parsing import parse_json
from arena.api.common.schemas import (
    MAX_PAGE_SIZE,
    Id,
    Name,
    Ok,
    Paged,
    Schema,
    Text,
    Upload,
    UserId,
    Values,
    Whole,
)
from arena.community import inbox
from arena.core.errors import InvalidInput, NotFound

MAX_CONTENT_LENGTH = 20_000
MAX_TARGETS = 100
DOWNLOAD = "application/octet-stream"

blueprint = Blueprint(__name__, "/user")


def _decoded(value: Any) -> Any:
    """A form can carry an object or a list only as JSON in a string."""
    try:
        return parse_json(value) if isinstance(value, str) else value
    except InvalidInput as error:
        raise ValidationError(error.message) from None


class Content(fields.Dict):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> dict[str, Any]:
        if not isinstance(content := _decoded(value), dict):
            raise ValidationError("Must be a JSON object.")
        if len(json.dumps(content, ensure_ascii=False)) > MAX_CONTENT_LENGTH:
            raise ValidationError(f"Longer than {MAX_CONTENT_LENGTH} characters as JSON.")
        return content


class Targets(fields.List[int]):
    """One id or a list of them; in a form, the repeated field or one field with a JSON list."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        ids = _decoded(value[0] if isinstance(value, list) and len(value) == 1 else value)
        ids = ids if isinstance(ids, list) else [ids]
        validate.Length(1, MAX_TARGETS)(ids)
        return super()._deserialize(ids, attr, data, **kwargs)


class NewMessageToAdmins(Schema):
    text = Text(data_key="msg", load_default="")
    kind = Name(50, data_key="msg_type", load_default="Message")
    content = Content(data_key="msg_content", load_default=dict)
    file = Upload()


class NewMessage(NewMessageToAdmins):
    target = Targets(Id(), required=True)


class MessageId(Schema):
    id = Id(required=True)


class MessageSent(MessageId, Ok):
    pass


class InboxQuery(Schema):
    page = Whole(1, load_default=1, metadata={"description": "From 1, which holds the newest."})
    page_size = Whole(1, MAX_PAGE_SIZE, load_default=500)


def _file_url(received: inbox.Received) -> str | None:
    message = received.message
    return message.file_name and url_for(".download", message_id=message.id, _external=True)


class InboxEntry(Schema):
    id = Id(attribute="message.id", required=True)
    author = UserId(attribute="message.author_id", required=True)
    msg = fields.String(attribute="message.text", required=True)
    msg_type = fields.String(attribute="message.kind", required=True)
    msg_content = fields.Dict(attribute="content", required=True)
    msg_file = fields.Function(_file_url, metadata={"type": ["string", "null"]})
    msg_file_name = fields.String(attribute="message.file_name", allow_none=True)
    add_time = fields.DateTime(attribute="message.add_time", required=True)
    read = fields.Boolean(attribute="is_read", required=True)


class Inbox(Paged):
    data = fields.List(fields.Nested(InboxEntry), data_key="msgs", required=True)
    unread = fields.Integer(required=True)


@blueprint.get("/list_message")
@jwt
@blueprint.query(InboxQuery)
@blueprint.response(200, Inbox)
def read(query: Values) -> Values:
    """One's own inbox"""
    return {**vars(inbox.received(current_user(), **query)), "unread": inbox.count_unread(current_user())}


@blueprint.post("/create_message")
@jwt
@blueprint.upload(NewMessage, max_bytes=inbox.MAX_FILE_BYTES)
@blueprint.response(201, MessageSent)
def send(body: Values) -> Values:
    """Send a message to members; without a file, the body may be JSON"""
    return {"id": inbox.send(current_user(), _draft(body), body["target"]).id}


@blueprint.post("/create_message_to_admin")
@jwt
@blueprint.upload(NewMessageToAdmins, max_bytes=inbox.MAX_FILE_BYTES)
@blueprint.response(201, MessageSent)
def send_to_admins(body: Values) -> Values:
    """Send a message to every admin; without a file, the body may be JSON"""
    return {"id": inbox.send_to_admins(current_user(), _draft(body)).id}


@blueprint.post("/check_message")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(MessageId)
@blueprint.response(200, Ok)
def mark_read(body: Values) -> Values:
    """Mark a message as read"""
    inbox.mark_read(current_user(), body["id"])
    return {}


@blueprint.delete("/delete_message/<id:message_id>")
@jwt
@blueprint.response(200, Ok)
def discard(message_id: int) -> Values:
    """Take a message out of one's own inbox"""
    inbox.discard(current_user(), message_id)
    return {}


@blueprint.get("/message_file/<id:message_id>")
@jwt
@blueprint.response(200, {"type": "string", "format": "binary"}, content_type=DOWNLOAD)
def download(message_id: int) -> Response:
    """A message's file, for its author and its recipients"""
    file = inbox.attachment(current_user(), message_id)
    response = send_file(BytesIO(file.data), DOWNLOAD, True, file.name, conditional=False)
    response.headers["Cache-Control"] = "private, no-store"
    response.headers["Content-Security-Policy"] = "sandbox"
    return response


def _draft(body: Values) -> inbox.Draft:
    # A form whose file input was left empty still sends the part, with no name.
    upload = body.get("file")
    attachment = inbox.Attachment(upload.filename, upload.read()) if upload else None
    return inbox.Draft(body["kind"], body["text"], body["content"], attachment)
