"""The record of what admins cleared, changed and deleted."""

from typing import Any

from arena.accounts.models import AuditEntry, User
from arena.core.db import db


def record(actor: User, action: str, **detail: Any) -> None:
    """Add an entry to the transaction that makes the change. `action` reads like `cell.clear`."""
    db.session.add(AuditEntry(actor_id=actor.id, action=action, detail=detail))
