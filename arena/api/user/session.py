"""Logging in and out."""

from marshmallow import fields

from arena.accounts import login, tokens
from arena.api.common.access import jwt, public, sent_token
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, Ok, Schema, Values
from arena.core.errors import InvalidInput

blueprint = Blueprint(__name__, "/user")


class Credentials(Schema):
    username = Name(required=True)
    password = fields.String(required=True)


class Session(Ok):
    jwt = fields.String(required=True)
    user_id = Id(data_key="userId", required=True)
    username = fields.String(required=True)


@blueprint.post("/login")
@public
@blueprint.answer(InvalidInput, 401, login.InvalidCredentials.default_message)
@blueprint.body(Credentials)
@blueprint.response(200, Session)
def log_in(body: Values) -> Values:
    """Log in with a password"""
    user = login.with_password(**body)
    return {"jwt": tokens.issue_token(user), "user_id": user.id, "username": user.username}


@blueprint.post("/logout")
@jwt
@blueprint.response(200, Ok)
def log_out() -> Values:
    """Revoke this token"""
    tokens.revoke_token(sent_token())
    return {}
