from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from arena.core.db import CreatedAt, Numbered


class Guest(Numbered):
    """Someone who connected without an account."""

    __tablename__ = "guests"

    token_id: Mapped[str] = mapped_column(unique=True)
    client_metadata: Mapped[dict[str, Any]] = mapped_column(JSON)
    add_time: Mapped[CreatedAt]
    expires_at: Mapped[datetime] = mapped_column(index=True)
