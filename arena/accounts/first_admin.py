"""The account that a new instance starts with."""

import secrets

from sqlalchemy import select

from arena.accounts.models import User
from arena.accounts.passwords import hash_password
from arena.core.db import db, upsert
from arena.core.settings import settings

USERNAME = "admin"


def ensure_first_admin() -> str | None:
    """Make `admin` if there is no admin. Returns the password where it was made up here, to be shown once."""
    if db.session.scalar(select(User.id).filter_by(is_admin=True).limit(1)):
        return None
    password = settings().admin_password or secrets.token_urlsafe(12)
    row = {"username": USERNAME, "password_hash": hash_password(password), "is_admin": True}
    created = db.session.scalar(upsert(User).values(row).on_conflict_do_nothing().returning(User.id))
    db.session.commit()
    return password if created and not settings().admin_password else None
