"""Starting a blind battle and talking to its sides."""

from collections.abc import Mapping
from typing import Any

from flask import Response
from marshmallow import ValidationError, fields, post_load, pre_load, validate

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import MAX_PROMPT_LENGTH, Name, Schema, Text, Values, Whole
from arena.battles import blind, blind_chat

blueprint = Blueprint(__name__, "/api/chat")


class BlindSides(Schema):
    tokens = fields.List(fields.String(), data_key="conversationRecordId", required=True)


class BlindPrompt(Schema):
    role = fields.String(load_default="user", validate=validate.Equal("user", error="Must be the user."))
    content = Text(MAX_PROMPT_LENGTH, required=True)


class BlindTurn(Schema):
    token = Name(data_key="conversationRecordId", required=True)
    message = fields.List(
        fields.Nested(BlindPrompt),
        required=True,
        metadata={"description": "Only the last is read: the server keeps the history."},
    )
    round_number = Whole(
        1,
        data_key="round",
        metadata={"description": "From 1. With it, sending a prompt again never adds a second turn."},
    )

    @pre_load
    def _keep_last_message(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        sent = data.get("message", data.get("messages"))
        if isinstance(sent, str):
            sent = [{"content": sent}]
        return {**data, "message": sent[-1:]} if isinstance(sent, list) else data

    @post_load
    def _take_prompt(self, data: Values, **_: Any) -> Values:
        if not data["message"]:
            raise ValidationError("May not be empty.", "message")
        (last,) = data.pop("message")
        return {**data, "prompt": last["content"]}


@blueprint.post("/initiate")
@jwt
@blueprint.response(200, BlindSides)
def initiate() -> Values:
    """Start a blind battle between two approved models"""
    return {"tokens": blind.initiate(current_user())}


@blueprint.post("/")
@jwt
@blueprint.body(BlindTurn)
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
def chat(body: Values) -> Response:
    """Stream one side's reply

    If the model fails in mid-reply, the connection breaks off and the turn is not stored; send it again.
    """
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return Response(blind_chat.ask(current_user(), **body), mimetype="text/plain", headers=headers)
