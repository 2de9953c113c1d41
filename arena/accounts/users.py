"""Making, finding, changing and deleting accounts."""

from collections.abc import Callable, Mapping
from typing import Any

from sqlalchemy import select, update

from arena.accounts import audit, codes, identifiers, passwords, tokens
from arena.accounts.models import User
from arena.accounts.signals import user_leaving
from arena.core.db import db, find, lock, on_conflict
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.core.images import IMAGES_PER_USER, delete_image, replace_image
from arena.core.settings import settings

# What user 0 is called, who stands in for deleted and unknown authors.
NOBODY = "(no name)"
_IDENTIFIERS = {"username": "username", "mobile": "mobile number", "email": "email address"}
_WAYS_IN = ("password_hash", "mobile_key", "email_key")
_JUST_TAKEN = "That username, mobile number or email address was just taken."


class NoSuchUser(NotFound):
    default_message = "No such user."


def get_user(user_id: int) -> User:
    if (user := find(User, user_id)) is None:
        raise NoSuchUser
    return user


def get_user_by_name(username: str) -> User:
    user = db.session.scalar(select(User).filter_by(username_key=identifiers.username_key(username)))
    if user is None:
        raise NoSuchUser
    return user


def may_manage(actor: User | None, user: User) -> bool:
    return actor is not None and (actor.is_admin or actor.id == user.id)


def create_user(
    username: str,
    password: str,
    *,
    is_admin: bool = False,
    mobile: str | None = None,
    email: str | None = None,
) -> User:
    """Asks for no invitation and no verified number; `registration.register` does."""
    columns = _identifying({"username": username, "mobile": mobile, "email": email})
    _require_free(columns)
    user = User(**columns, password_hash=_hash(password), is_admin=is_admin)
    user.email_verified = _was_just_verified(user.email_key)
    with on_conflict(InvalidInput(_JUST_TAKEN)):
        db.session.add(user)
        db.session.commit()
    return user


def set_password(user: User, password: str) -> None:
    """Also revokes all of the user's tokens."""
    password_hash = _hash(password)
    _locked(user.id).password_hash = password_hash
    tokens.revoke_all(user)
    db.session.commit()


def update_user(
    actor: User,
    user_id: int,
    values: Mapping[str, Any],
    *,
    keep_token: str = "",
    prove: Callable[[], None] = lambda: None,
) -> User:
    """A masked value keeps the stored one. A new password revokes every token but `keep_token`.

    `prove` is called before a way into the account changes, and may refuse.
    """
    user = _managed_by(actor, user_id)
    columns = _identifying(
        {
            field: text
            for field, text in values.items()
            if field == "username" or (field in _IDENTIFIERS and not identifiers.is_masked(text or ""))
        }
    )
    if (mobile := columns.get("mobile_key", user.mobile_key)) != user.mobile_key:
        require_verified(mobile)
    _require_free(columns, user)
    if values.get("password", passwords.MASK) != passwords.MASK:
        columns["password_hash"] = _hash(values["password"])
    if any(columns[way] != getattr(user, way) for way in _WAYS_IN if way in columns):
        prove()
    if columns.get("email_key", user.email_key) != user.email_key:
        columns["email_verified"] = _was_just_verified(columns["email_key"])
    user = _locked(user_id)
    changed = {column: value for column, value in columns.items() if value != getattr(user, column)}
    with on_conflict(InvalidInput(_JUST_TAKEN)):
        for column, value in changed.items():
            setattr(user, column, value)
        if "password_hash" in changed:
            tokens.revoke_all(user, but=keep_token)
        if changed and actor.id != user.id:
            fields = sorted({column.partition("_")[0] for column in changed})
            audit.record(actor, "user.update", user_id=user.id, fields=fields)
        db.session.commit()
    return user


def confirm_email(user: User, recipient: codes.Recipient) -> None:
    """Note that `user` has just given the code that was sent there, if the address is their own."""
    db.session.execute(
        update(User).filter_by(id=user.id, email_key=recipient.key).values(email_verified=True)
    )
    db.session.commit()


def set_avatar(actor: User, user_id: int, upload: bytes) -> User:
    _managed_by(actor, user_id)
    IMAGES_PER_USER.take(actor.id)
    # Decoding is slow, so it comes before the lock.
    key = replace_image(None, upload)
    user = _locked(user_id)
    delete_image(user.avatar_key)
    user.avatar_key = key
    if actor.id != user.id:
        audit.record(actor, "user.update", user_id=user.id, fields=["avatar"])
    db.session.commit()
    return user


def delete_user(actor: User, user_id: int) -> None:
    """The foreign keys say what goes with the account and what stays without a name."""
    if _managed_by(actor, user_id).is_admin:
        # Locked in one order, so that two admins who delete each other cannot both succeed.
        admin_ids = db.session.scalars(select(User.id).filter_by(is_admin=True).order_by(User.id)).all()
        if not [admin_id for admin_id in admin_ids if lock(User, admin_id) and admin_id != user_id]:
            db.session.rollback()
            raise InvalidInput("The last admin cannot be deleted.")
    user = _locked(user_id)
    if actor.is_admin:
        audit.record(actor, "user.delete", user_id=user.id)
        db.session.flush()
    user_leaving.send(user)
    delete_image(user.avatar_key)
    db.session.delete(user)
    db.session.commit()


def require_verified(mobile: str | None) -> None:
    if mobile is None:
        raise InvalidInput("A mobile number may be changed, but not removed.", field="mobile")
    if settings().require_verified_mobile and not codes.was_just_verified(codes.Recipient.mobile(mobile)):
        raise InvalidInput("First verify a code sent to this mobile number.", field="mobile")


def _was_just_verified(email_key: str | None) -> bool:
    return email_key is not None and codes.was_just_verified(codes.Recipient("email", email_key))


def _managed_by(actor: User, user_id: int) -> User:
    if not may_manage(actor, user := get_user(user_id)):
        raise Unauthorized
    return user


def _locked(user_id: int) -> User:
    if (user := lock(User, user_id)) is None:
        db.session.rollback()
        raise NoSuchUser
    return user


def _hash(password: str) -> str:
    passwords.check_password(password)
    # There may be a queue for hashing, and no connection should wait in it.
    db.session.commit()
    return passwords.hash_password(password)


def _identifying(values: Mapping[str, Any]) -> dict[str, Any]:
    """The columns for whichever of the username, number and address are given."""
    columns: dict[str, Any] = {}
    if "username" in values:
        identifiers.check_username(username := values["username"].strip())
        columns |= {"username": username, "username_key": identifiers.username_key(username)}
    for field, to_key in (("mobile", identifiers.mobile_key), ("email", identifiers.email_key)):
        if field in values:
            typed = (values[field] or "").strip() or None
            columns |= {field: typed, f"{field}_key": typed and to_key(typed)}
    return columns


def _require_free(columns: Mapping[str, Any], owner: User | None = None) -> None:
    for field, label in _IDENTIFIERS.items():
        if key := columns.get(f"{field}_key"):
            holder = db.session.scalar(select(User).filter_by(**{f"{field}_key": key}))
            if key == NOBODY or holder not in (None, owner):
                raise InvalidInput(f"That {label} is taken.", field=field)
