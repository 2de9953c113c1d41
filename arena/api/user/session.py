"""Logging in and out."""

from marshmallow import fields

from arena.accounts import login, tokens
from arena.accounts.codes import Recipient
from arena.accounts.models import User
from arena.api.common.access import always_public, client_address, jwt, sent_token
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, Ok, Schema, Values
from arena.api.user.schemas import Digits, Password, WithCode
from arena.core.errors import InvalidInput

blueprint = Blueprint(__name__, "/user")


class Credentials(Schema):
    username = Name(required=True)
    password = Password(required=True)


class CodeCredentials(WithCode):
    mobile = Digits(required=True)


class Session(Ok):
    jwt = fields.String(required=True)
    user_id = Id(data_key="userId", required=True)
    username = fields.String(required=True)


@blueprint.post("/login")
@always_public
@blueprint.answer(InvalidInput, 401, login.InvalidCredentials.default_message)
@blueprint.body(Credentials)
@blueprint.response(200, Session)
def log_in(body: Values) -> Values:
    """Log in with a password"""
    return _session(login.with_password(body["username"], body["password"], client_address()))


@blueprint.post("/login_with_verify_code")
@always_public
@blueprint.answer(InvalidInput, 401, login.InvalidCredentials.default_message)
@blueprint.body(CodeCredentials)
@blueprint.response(200, Session)
def log_in_with_code(body: Values) -> Values:
    """Log in with an SMS code, which is used up"""
    return _session(login.with_code(Recipient.mobile(body["mobile"]), body["verify_code"], client_address()))


@blueprint.post("/logout")
@jwt
@blueprint.response(200, Ok)
def log_out() -> Values:
    """Revoke this token"""
    tokens.revoke_token(sent_token())
    return {}


def _session(user: User) -> Values:
    return {"jwt": tokens.issue_token(user), "user_id": user.id, "username": user.username}
