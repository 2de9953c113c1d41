from datetime import datetime
from typing import Any
from uuid import uuid4

from sqlalchemy import JSON, ForeignKey, false
from sqlalchemy.orm import Mapped, mapped_column, relationship

from arena.accounts.identifiers import username_key
from arena.core.db import Base, CreatedAt, Numbered


def _key_of_new_user(insert: Any) -> str:
    return username_key(insert.get_current_parameters()["username"])


class User(Numbered):
    """A name, number or address is kept as typed, beside the form in which it is compared."""

    __tablename__ = "users"

    uuid: Mapped[str] = mapped_column(unique=True, default=lambda: str(uuid4()))
    username: Mapped[str] = mapped_column(unique=True)
    username_key: Mapped[str] = mapped_column(unique=True, default=_key_of_new_user)
    password_hash: Mapped[str]
    mobile: Mapped[str | None]
    mobile_key: Mapped[str | None] = mapped_column(unique=True)
    email: Mapped[str | None]
    email_key: Mapped[str | None] = mapped_column(unique=True)
    # The account's holder has shown that they read that mailbox.
    email_verified: Mapped[bool] = mapped_column(default=False, server_default=false())
    avatar_key: Mapped[str | None]
    is_admin: Mapped[bool] = mapped_column(default=False)
    add_time: Mapped[CreatedAt]


class Login(Base):
    """A token is good only while its row is here."""

    __tablename__ = "logins"

    token_id: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    expires_at: Mapped[datetime]


class NamedToken(Numbered):
    """The name of a login that was made for a script."""

    __tablename__ = "named_tokens"

    token_id: Mapped[str] = mapped_column(ForeignKey("logins.token_id", ondelete="CASCADE"), unique=True)
    name: Mapped[str]
    add_time: Mapped[CreatedAt]

    login: Mapped[Login] = relationship(lazy="joined", innerjoin=True)


class Code(Base):
    """The newest code of one number or address. Both are stored as keyed hashes."""

    __tablename__ = "verification_codes"

    recipient: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str]
    wrong_tries: Mapped[int]
    expires_at: Mapped[datetime]
    verified_at: Mapped[datetime | None]


class AuditEntry(Numbered):
    __tablename__ = "audit_entries"

    actor_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    action: Mapped[str]
    detail: Mapped[dict[str, Any]] = mapped_column(JSON)
    add_time: Mapped[CreatedAt]

    actor: Mapped[User | None] = relationship(lazy="raise")
