from datetime import datetime
from typing import Any
from uuid import uuid4

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import Base, CreatedAt, Numbered


class User(Numbered):
    __tablename__ = "users"

    uuid: Mapped[str] = mapped_column(unique=True, default=lambda: str(uuid4()))
    username: Mapped[str] = mapped_column(unique=True)
    password_hash: Mapped[str]
    is_admin: Mapped[bool] = mapped_column(default=False)
    add_time: Mapped[CreatedAt]


class Login(Base):
    """A token is good only while its row is here."""

    __tablename__ = "logins"

    token_id: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    expires_at: Mapped[datetime]


class AuditEntry(Numbered):
    __tablename__ = "audit_entries"

    actor_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    action: Mapped[str]
    detail: Mapped[dict[str, Any]] = mapped_column(JSON)
    add_time: Mapped[CreatedAt]
