"""Issuing, reading and revoking members' tokens."""

import time
from datetime import timedelta
from functools import lru_cache
from typing import Any
from uuid import uuid4

from flask_jwt_extended import create_access_token, decode_token
from flask_jwt_extended.exceptions import JWTExtendedException
from jwt import PyJWTError
from sqlalchemy import bindparam, delete, select

from arena.accounts.models import Login, User
from arena.core.columns import now
from arena.core.db import db, lock
from arena.core.errors import Unauthorized
from arena.core.jobs import housekeeping
from arena.core.settings import settings

_OWNER = select(User).join(Login).where(Login.token_id == bindparam("token_id"))


def issue_token(user: User) -> str:
    _, token = new_login(user, timedelta(hours=settings().token_hours))
    db.session.commit()
    return token


def new_login(user: User, lifetime: timedelta) -> tuple[Login, str]:
    """A login and its token. Locks the user; the caller commits."""
    proven = user.password_hash
    # A login that was under way when the password changed must not outlive the change.
    if lock(User, user.id) is None or user.password_hash != proven:
        db.session.rollback()
        raise Unauthorized
    login = Login(token_id=uuid4().hex, user_id=user.id, expires_at=now() + lifetime)
    db.session.add(login)
    claims = {"jti": login.token_id}
    return login, str(create_access_token(str(user.id), expires_delta=lifetime, additional_claims=claims))


def read_claims(token: str) -> dict[str, Any] | None:
    """The claims of a token that we signed and that has not expired."""
    try:
        claims = _verified(settings().secret_key, token)
    except (PyJWTError, JWTExtendedException, ValueError):
        return None
    return dict(claims) if claims["exp"] > time.time() else None


@lru_cache(maxsize=4096)
def _verified(_secret_key: str, token: str) -> dict[str, Any]:
    """Decoding takes longer than most requests' own work. A bad token raises, and so is not kept."""
    return decode_token(token)


def token_owner(token: str) -> User | None:
    claims = read_claims(token)
    if claims is None:
        return None
    return db.session.scalar(_OWNER, {"token_id": claims["jti"]})


def revoke_token(token: str) -> None:
    if claims := read_claims(token):
        db.session.execute(delete(Login).filter_by(token_id=claims["jti"]))
        db.session.commit()


def revoke_all(user: User, *, but: str = "") -> None:
    """The caller commits."""
    db.session.execute(delete(Login).where(Login.user_id == user.id, Login.token_id != token_id(but)))


def token_id(token: str) -> str:
    """Empty for a bad token."""
    return str((read_claims(token) or {}).get("jti", ""))


@housekeeping.connect
def _forget_expired(_sender: object) -> None:
    db.session.execute(delete(Login).where(Login.expires_at < now()))
    db.session.commit()
