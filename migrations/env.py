"""Runs all pending migrations in one transaction, under a lock that other starting processes wait for."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import TypeDecorator

from arena.core.db import Base, db

POSTGRES_LOCK = 0x4152454E41


def render_item(kind: str, value: Any, _context: object) -> str | Literal[False]:
    """A migration names plain column types, so that it never depends on the application's code."""
    return f"sa.{value.impl!r}" if kind == "type" and isinstance(value, TypeDecorator) else False


with db.engine.connect() as connection:
    if connection.dialect.name == "sqlite":
        # SQLite alters a table by copying and dropping it, and the drop must not cascade.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({POSTGRES_LOCK})")
    try:
        context.configure(
            connection=connection,
            target_metadata=Base.metadata,
            render_as_batch=True,
            render_item=render_item,
        )
        context.run_migrations()
        connection.commit()
    finally:
        # The pool must not hand out a connection whose foreign keys are off.
        connection.invalidate()
