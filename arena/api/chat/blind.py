"""Starting a blind battle and talking to its sides."""

from collections.abc import Mapping
from typing import Any

from flask import Response
from marshmallow import ValidationError, fields, post_load, pre_load, validate

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import MAX_PROMPT_LENGTH, Id, Name, Schema, Text, Values, Whole
from arena.api.common.turns import one_at_a_time
from arena.battles import blind, blind_chat
from arena.battles.stored import offers
from arena.core.errors import NotFound

blueprint = Blueprint(__name__, "/api/chat")


class BlindStart(Schema):
    dataset_id = Id(
        data_key="datasetId", allow_none=True, metadata={"description": "Vote on its stored replies."}
    )


class StoredRound(Schema):
    prompt = fields.String()
    replies = fields.List(fields.String(), metadata={"description": "In the order of the sides."})


class ContextMessage(Schema):
    role = fields.String()
    content = fields.String()


class BlindSides(StoredRound):
    """All but the ids come only with a `datasetId`."""

    tokens = fields.List(fields.String(), data_key="conversationRecordId", required=True)
    context = fields.List(
        fields.Nested(ContextMessage), metadata={"description": "What precedes the prompt."}
    )
    follow_ups = fields.List(fields.Nested(StoredRound), metadata={"description": "Later turns."})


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
@blueprint.answer(NotFound, 400)
@blueprint.body(BlindStart)
@blueprint.response(200, BlindSides)
def initiate(body: Values) -> Values:
    """Start a blind battle between two approved models, live or on a dataset's stored replies"""
    if (dataset_id := body.get("dataset_id")) is None:
        return {"tokens": blind.initiate(current_user())}
    offered = one_at_a_time(offers.initiate)(current_user(), dataset_id)
    first, *later = ({"prompt": prompt, "replies": replies} for prompt, *replies in offered.pair.rounds)
    context = [message._asdict() for message in offered.pair.context]
    return {"tokens": offered.tokens, **first, "context": context, "follow_ups": later}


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
