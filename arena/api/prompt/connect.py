"""Connecting as a guest."""

from marshmallow import fields

from arena.api.common.access import client_address, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Schema, Values
from arena.api.prompt.errors import with_fixed_message
from arena.prompting import guests

blueprint = Blueprint(__name__, "/auth", shape_error=with_fixed_message)


class GuestRequest(Schema):
    metadata = fields.Dict(load_default=dict)


class GuestToken(Schema):
    token = fields.String(required=True)


@blueprint.post("/connect")
@public
@blueprint.body(GuestRequest)
@blueprint.response(200, GuestToken)
def connect(body: Values) -> Values:
    """Get a guest token, which is good for an hour and for `/prompt` only"""
    return {"token": guests.admit(body["metadata"], client_address())}
