"""Named tokens, for scripts."""

from marshmallow import fields

from arena.accounts import named_tokens
from arena.api.common.access import current_user, jwt, sent_token
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, Ok, Schema, Values, Whole, listing

blueprint = Blueprint(__name__, "/user")


class NewToken(Schema):
    name = Name(required=True)
    days = Whole(
        1, named_tokens.MAX_TOKEN_DAYS, metadata={"description": "Its life; by default the longest."}
    )


class TokenSchema(Schema):
    id = Id(required=True)
    name = fields.String(required=True)
    add_time = fields.DateTime(required=True)
    expires_at = fields.DateTime(attribute="login.expires_at", required=True)


class TokenMade(TokenSchema, Ok):
    token = fields.String(required=True, metadata={"description": "Shown only here."})


@blueprint.post("/tokens")
@jwt
@blueprint.body(NewToken)
@blueprint.response(201, TokenMade)
def create(body: Values) -> Values:
    """Make a named token, which can do all that its owner can but make another"""
    named_tokens.require_login(sent_token())
    named, token = named_tokens.create(current_user(), **body)
    return {**vars(named), "token": token}


@blueprint.get("/tokens")
@jwt
@blueprint.response(200, listing(TokenSchema))
def list_own() -> Values:
    """One's own named tokens"""
    return {"data": named_tokens.list_tokens(current_user())}


@blueprint.delete("/tokens/<id:token_id>")
@jwt
@blueprint.response(200, Ok)
def revoke(token_id: int) -> Values:
    """Revoke one of one's own named tokens"""
    named_tokens.revoke(current_user(), token_id)
    return {}
