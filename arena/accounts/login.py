"""Proving who one is."""

from threading import BoundedSemaphore

from sqlalchemy import select

from arena.accounts import codes, passwords, users
from arena.accounts.codes import Recipient
from arena.accounts.identifiers import username_key
from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import Unauthorized
from arena.core.limits import MINUTE, Limit
from arena.core.settings import settings

FAILURES_PER_ACCOUNT = Limit(
    "failed logins per account", 10, 10 * MINUTE, "Too many wrong passwords for this account. Try later."
)
FAILURES_PER_ADDRESS = Limit(
    "failed logins per address", 30, 10 * MINUTE, "Too many failed logins from this address. Try later."
)

# An attempt counts as failed until it has succeeded, so that guesses sent together cannot outrun the count.
# Those still queueing for a hash wait here, uncounted and holding no database connection.
_attempts = BoundedSemaphore(passwords.HASHES_AT_ONCE)


class InvalidCredentials(Unauthorized):
    default_message = "Invalid credentials"


def with_password(username: str, password: str, address: str) -> User:
    key = username_key(username)
    with _attempts:
        user = db.session.scalar(select(User).filter_by(username_key=key))
        password_hash = user.password_hash if user else ""
        # With the hash in it, a new password starts a new count: a reset ends a stranger's lock-out.
        # A new username does not, or whoever has stolen a token could guess on.
        account = f"{user.uuid if user else key}\n{password_hash}"
        FAILURES_PER_ADDRESS.take(address)
        FAILURES_PER_ACCOUNT.take(account)
        db.session.commit()
        if not passwords.password_matches(password_hash, password) or user is None:
            raise InvalidCredentials
        FAILURES_PER_ACCOUNT.give_back(account)
        FAILURES_PER_ADDRESS.give_back(address)
    return user


def with_code(recipient: Recipient, code: str, address: str) -> User:
    """Only somebody who holds the code learns that there is no account, and the code is then kept."""
    codes.verify(recipient, code, address)
    if (user := holder_of(recipient)) is None:
        raise InvalidCredentials
    if not (settings().trust_members or recipient in proven_recipients(user)):
        raise Unauthorized("This address was never verified, so it cannot reset a password.")
    codes.use_up(recipient, code)
    return user


def reset_password(recipient: Recipient, code: str, password: str, address: str) -> None:
    passwords.check_password(password)
    users.set_password(with_code(recipient, code, address), password)


def holder_of(recipient: Recipient) -> User | None:
    return db.session.scalar(select(User).filter_by(**{f"{recipient.kind}_key": recipient.key}))


def proven_recipients(user: User) -> list[Recipient]:
    """Where a code reaches the account's holder."""
    mobile = [Recipient("mobile", user.mobile_key)] if user.mobile_key else []
    return mobile + ([Recipient("email", user.email_key)] if user.email_key and user.email_verified else [])
