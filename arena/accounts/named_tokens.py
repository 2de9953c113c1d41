"""Tokens for scripts, which outlast a login and are revoked one by one."""

from datetime import timedelta

from sqlalchemy import Select, delete, select

from arena.accounts import tokens
from arena.accounts.models import Login, NamedToken, User
from arena.core.columns import now
from arena.core.db import db
from arena.core.errors import InvalidInput, NotFound, Unauthorized

MAX_NAMED_TOKENS = 100
MAX_TOKEN_DAYS = 3650


def create(user: User, name: str, days: int = MAX_TOKEN_DAYS) -> tuple[NamedToken, str]:
    """The token itself is not stored."""
    login, token = tokens.new_login(user, timedelta(days=days))
    if len(list_tokens(user)) >= MAX_NAMED_TOKENS:
        db.session.rollback()
        raise InvalidInput(f"An account may have {MAX_NAMED_TOKENS} named tokens. Revoke one first.")
    db.session.add(named := NamedToken(login=login, name=name))
    db.session.commit()
    return named, token


def require_login(token: str) -> None:
    """A named token that could make more would outlive its own revoking."""
    if db.session.scalar(select(NamedToken.id).filter_by(token_id=tokens.token_id(token))):
        raise Unauthorized("A named token cannot make another. Log in first.")


def list_tokens(user: User) -> list[NamedToken]:
    return list(db.session.scalars(_of(user).order_by(NamedToken.id)))


def revoke(user: User, named_id: int) -> None:
    named = next((each for each in list_tokens(user) if each.id == named_id), None)
    if named is None:
        raise NotFound("This account has no such token.")
    db.session.execute(delete(Login).filter_by(token_id=named.token_id))
    db.session.commit()


def _of(user: User) -> Select[NamedToken]:
    return select(NamedToken).join(Login).where(Login.user_id == user.id, Login.expires_at > now())
