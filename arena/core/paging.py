"""Lists that are whole unless a page is asked for."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import Select, func, select

from arena.core.db import db

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Page(Generic[Entry]):
    data: list[Entry]
    total: int
    page: int
    page_size: int


def paginate(statement: Select[Any], page: int | None = None, page_size: int = 100) -> Page[Any]:
    """One page of an ordered SELECT of one entity; with no `page`, all of it."""
    if page is None:
        rows = list(db.session.scalars(statement))
        return Page(rows, len(rows), 1, len(rows))
    total = db.session.scalar(select(func.count()).select_from(statement.order_by(None).subquery())) or 0
    rows = list(db.session.scalars(statement.limit(page_size).offset((page - 1) * page_size)))
    return Page(rows, total, page, page_size)
