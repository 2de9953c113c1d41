"""Signing up, with an invitation where one is needed."""

import hmac

from arena.accounts import users
from arena.accounts.models import User
from arena.core.errors import InvalidInput
from arena.core.limits import HOUR, Limit
from arena.core.settings import settings

PER_ADDRESS = Limit("registrations", 100, HOUR, "Too many registrations from this address. Try later.")
WRONG_INVITATIONS = Limit("wrong invitations", 10, HOUR, "Too many wrong invitation codes. Try later.")


def register(
    address: str, username: str, password: str, mobile: str, email: str | None = None, secret: str = ""
) -> User:
    PER_ADDRESS.take(address)
    is_admin = _is_invited_as_admin(secret, address)
    users.require_verified(mobile)
    return users.create_user(username, password, is_admin=is_admin, mobile=mobile, email=email)


def _is_invited_as_admin(secret: str, address: str) -> bool:
    if not secret:
        if settings().invite_code:
            raise InvalidInput("Registering needs an invitation code.", field="secret")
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
