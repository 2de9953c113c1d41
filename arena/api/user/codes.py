"""Sending and checking codes, and resetting a password with one."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from arena.accounts import codes, login, users
from arena.accounts.code_requests import ask_for_code
from arena.accounts.codes import InvalidCode, Recipient
from arena.api.common.access import always_public, client_address, optional_user
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Schema, Values
from arena.api.user.schemas import Digits, Email, Invitation, Password, WithCode
from arena.core.errors import InvalidInput

blueprint = Blueprint(__name__, "/user")


class ToMobile(Schema):
    mobile = Digits(required=True)


class ToEmail(Schema):
    email = Email(required=True)


class SmsRequest(ToMobile):
    secret = Invitation()


class EmailRequest(ToEmail):
    secret = Invitation()


class MobileCode(ToMobile, WithCode):
    pass


class EmailCode(ToEmail, WithCode):
    pass


class PasswordReset(WithCode):
    mobile = Digits()
    email = Email()
    password = Password(required=True)

    @validates_schema
    def _names_one_recipient(self, data: Values, **_: Any) -> None:
        if ("mobile" in data) == ("email" in data):
            raise ValidationError("Give either mobile or email, whichever the code was sent to.")


@blueprint.post("/send_message")
@always_public
@blueprint.answer(InvalidInput, 401)
@blueprint.body(SmsRequest)
@blueprint.response(201, Ok)
def send_message(body: Values) -> Values:
    """Send a code by SMS"""
    ask_for_code(optional_user(), Recipient.mobile(body["mobile"]), client_address(), body.get("secret", ""))
    return {}


@blueprint.post("/send_email")
@always_public
@blueprint.answer(InvalidInput, 401)
@blueprint.body(EmailRequest)
@blueprint.response(201, Ok)
def send_email(body: Values) -> Values:
    """Send a code by email"""
    ask_for_code(optional_user(), Recipient.email(body["email"]), client_address(), body.get("secret", ""))
    return {}


@blueprint.post("/verify_code")
@always_public
@blueprint.answer(InvalidInput, 401, InvalidCode.default_message)
@blueprint.body(MobileCode)
@blueprint.response(200, Ok)
def verify_code(body: Values) -> Values:
    """Check an SMS code without using it up"""
    codes.verify(Recipient.mobile(body["mobile"]), body["verify_code"], client_address())
    return {}


@blueprint.post("/verify_email")
@always_public
@blueprint.answer(InvalidInput, 401, InvalidCode.default_message)
@blueprint.body(EmailCode)
@blueprint.response(200, Ok)
def verify_email(body: Values) -> Values:
    """Check an email code without using it up

    With the token of the account that has this address, the address becomes verified.
    """
    recipient = Recipient.email(body["email"])
    codes.verify(recipient, body["verify_code"], client_address())
    if user := optional_user():
        users.confirm_email(user, recipient)
    return {}


@blueprint.post("/reset_password")
@always_public
@blueprint.body(PasswordReset)
@blueprint.response(200, Ok)
def reset_password(body: Values) -> Values:
    """Set a new password with a code, and revoke all tokens"""
    recipient = Recipient.mobile(body["mobile"]) if "mobile" in body else Recipient.email(body["email"])
    login.reset_password(recipient, body["verify_code"], body["password"], client_address())
    return {}
