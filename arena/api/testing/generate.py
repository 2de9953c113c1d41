"""One prompt to one model."""

from dataclasses import asdict

from flask import Response
from marshmallow import fields

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import MAX_PROMPT_LENGTH, Id, Ok, Schema, Text, Values
from arena.core.errors import NotFound
from arena.llms import calls

blueprint = Blueprint(__name__, "/testing")


class GenerationRequest(Schema):
    llm_id = Id(data_key="llmId", required=True)
    prompt = Text(MAX_PROMPT_LENGTH, required=True)


class Generation(Ok):
    text = fields.String(data_key="content", required=True)
    reasoning = fields.String()
    finish_reason = fields.String(allow_none=True)
    truncated = fields.Boolean()
    input_tokens = fields.Integer(allow_none=True)
    output_tokens = fields.Integer(allow_none=True)
    latency = fields.Float()
    cost = fields.Float(allow_none=True)


@blueprint.post("/generate")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(GenerationRequest)
@blueprint.response(200, Generation)
def generate(body: Values) -> Values:
    """Ask a model"""
    reply, cost = calls.generate(current_user(), **body)
    return asdict(reply) | {"cost": cost}


@blueprint.post("/stream_generate")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(GenerationRequest)
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
def stream_generate(body: Values) -> Response:
    """Ask a model, and stream its answer as plain text

    If the provider breaks off, so does this reply: a body that ends properly is a whole answer.
    """
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return Response(calls.stream(current_user(), **body), mimetype="text/plain", headers=headers)
