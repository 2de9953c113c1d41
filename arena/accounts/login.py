"""Proving who one is."""

from sqlalchemy import select

from arena.accounts.models import User
from arena.accounts.passwords import password_matches
from arena.core.db import db
from arena.core.errors import Unauthorized


class InvalidCredentials(Unauthorized):
    default_message = "Invalid credentials"


def with_password(username: str, password: str) -> User:
    user = db.session.scalar(select(User).filter_by(username=username))
    if user is None or not password_matches(user.password_hash, password):
        raise InvalidCredentials
    return user
