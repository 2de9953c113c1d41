"""The record of what admins cleared, changed and deleted."""

from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from arena.accounts.models import AuditEntry, User
from arena.core.db import db
from arena.core.paging import Page, paginate


def record(actor: User, action: str, **detail: Any) -> None:
    """Add an entry to the transaction that makes the change. `action` reads like `cell.clear`."""
    db.session.add(AuditEntry(actor_id=actor.id, action=action, detail=detail))


def entries(
    page: int, page_size: int, *, action: str | None = None, newest_first: bool = False
) -> Page[AuditEntry]:
    statement = select(AuditEntry).options(joinedload(AuditEntry.actor))
    if action:
        statement = statement.where(AuditEntry.action == action)
    order = AuditEntry.id.desc() if newest_first else AuditEntry.id.asc()
    return paginate(statement.order_by(order), page, page_size)
