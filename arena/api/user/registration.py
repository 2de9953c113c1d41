"""Making an account."""

from arena.accounts import registration
from arena.accounts.models import User
from arena.api.common.access import always_public, client_address, optional_user
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, Ok, Schema, Values
from arena.api.user.schemas import Digits, Email, Invitation, Password

blueprint = Blueprint(__name__, "/user")


class SignUp(Schema):
    username = Name(required=True)
    password = Password(required=True)
    mobile = Digits()
    email = Email()
    secret = Invitation()


class Registration(SignUp):
    mobile = Digits(required=True)


class Registered(Ok):
    id = Id(data_key="userId", required=True)


@blueprint.post("/register")
@always_public
@blueprint.body(Registration)
@blueprint.response(201, Registered)
def register(body: Values) -> User:
    """Make an account with a mobile number"""
    return registration.register(client_address(), **body, actor=optional_user())


@blueprint.post("/sign_up")
@always_public
@blueprint.body(SignUp)
@blueprint.response(201, Registered)
def sign_up(body: Values) -> User:
    """Make an account with a mobile number or an email address

    With an admin's token it needs neither, and no invitation code.
    """
    return registration.register(client_address(), **body, actor=optional_user())
