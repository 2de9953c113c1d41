"""Signing up, with an invitation where one is needed."""

import hmac
from typing import Literal

from arena.accounts import audit, users
from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.core.limits import HOUR, Limit
from arena.core.settings import settings

PER_ADDRESS = Limit("registrations", 100, HOUR, "Too many registrations from this address. Try later.")
WRONG_INVITATIONS = Limit("wrong invitations", 10, HOUR, "Too many wrong invitation codes. Try later.")
_UNINVITED = {
    "invited": "Registering needs an invitation code.",
    "nobody": "This instance is private and has no invitation code. Ask an admin for an account.",
}


def register(
    address: str,
    username: str,
    password: str,
    mobile: str | None = None,
    email: str | None = None,
    secret: str = "",
    *,
    actor: User | None = None,
) -> User:
    """An admin, as `actor`, needs no invitation, and no number or address."""
    if actor and actor.is_admin:
        is_admin = bool(secret) and check_invitation(secret, address)
        user = users.create_user(username, password, is_admin=is_admin, mobile=mobile, email=email)
        audit.record(actor, "user.create", user_id=user.id)
        db.session.commit()
        return user
    PER_ADDRESS.take(address)
    is_admin = check_invitation(secret, address)
    if mobile:
        users.require_verified(mobile)
    elif settings().require_verified_mobile:
        raise InvalidInput("This instance needs a verified mobile number.", field="mobile")
    elif not email:
        raise InvalidInput("Give a mobile number or an email address.", field="mobile")
    return users.create_user(username, password, is_admin=is_admin, mobile=mobile, email=email)


def who_may_register() -> Literal["anyone", "invited", "nobody"]:
    """As a member, and without an admin's help."""
    if settings().invite_code:
        return "invited"
    return "nobody" if settings().private else "anyone"


def check_invitation(secret: str, address: str) -> bool:
    """Whether it is the admins'. Raises InvalidInput if it is wrong, or absent where one is needed."""
    if not secret:
        if refusal := _UNINVITED.get(who_may_register()):
            raise InvalidInput(refusal, field="secret")
        return False
    WRONG_INVITATIONS.take(address)
    as_admin, as_member = (
        hmac.compare_digest(secret.encode(), code.encode())
        for code in (settings().admin_invite_code, settings().invite_code)
    )
    if not (as_admin or as_member):
        raise InvalidInput("The invitation code is wrong.", field="secret")
    WRONG_INVITATIONS.give_back(address)
    return as_admin
