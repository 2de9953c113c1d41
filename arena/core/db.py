"""The database, and the few operations that differ between SQLite and PostgreSQL.

Both run as READ COMMITTED: Python's sqlite3 opens a transaction only at the first write, so a reader never
has to upgrade its lock, and writers queue on the busy timeout. Savepoints would break that; use `upsert`.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from flask import Flask
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import (
    URL,
    Connection,
    Double,
    Engine,
    MetaData,
    Select,
    bindparam,
    event,
    inspect,
    make_url,
    select,
    update,
)
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, IntegrityError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from arena.config import Settings
from arena.core.columns import SafeText, UtcDateTime, now
from arena.core.errors import ArenaError, Misconfigured

MAX_INTEGER = 2**31 - 1
SQLITE_BUSY_SECONDS = 60
# The database is down, full, deadlocked or out of connections: the same work may succeed later.
OUTAGES = (OperationalError, InterfaceError, PoolTimeout)

# Both ends notice within 25 s that the other machine has died. By default that takes two hours, through
# which a dead worker's transaction would keep its run locked.
_KEEPALIVES = {"keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3}
_POSTGRES_CLIENT = {"connect_timeout": 10, "tcp_user_timeout": 25_000, **_KEEPALIVES}
# Some builds of SQLite default to less in WAL mode, and a power cut could then lose an acknowledged vote.
_SQLITE_SYNCED = "PRAGMA synchronous = FULL"
# The log grows while a long read overlaps many writes, and would keep that size for good.
_SQLITE_LOG_BYTES = 64 * 2**20


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {str: SafeText, datetime: UtcDateTime, float: Double}


class Numbered(Base):
    """A table with an integer id, which is never given out twice."""

    __abstract__ = True
    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__table__.dialect_kwargs["sqlite_autoincrement"] = True  # type: ignore[attr-defined]


CreatedAt = Annotated[datetime, mapped_column(default=now)]
Row = TypeVar("Row", bound=Numbered)

# Rows stay readable after a commit without taking a connection again, so none is held while a model answers.
db = SQLAlchemy(metadata=Base.metadata, session_options={"expire_on_commit": False})


def init_database(app: Flask, configured: Settings) -> None:
    url = database_url(configured)
    on_sqlite = url.get_backend_name() == "sqlite"
    app.config["SQLALCHEMY_DATABASE_URI"] = url
    app.config["SQLALCHEMY_ENGINE_OPTIONS"] = {
        "hide_parameters": True,
        # SQLite's writers wait for its lock on their connections, and must leave some to readers.
        "pool_size": 8 if on_sqlite else configured.database_connections,
        "max_overflow": 56 if on_sqlite else 0,
        "pool_pre_ping": not on_sqlite,
        "connect_args": {"timeout": SQLITE_BUSY_SECONDS} if on_sqlite else _POSTGRES_CLIENT,
    }
    try:
        db.init_app(app)
    except ModuleNotFoundError as missing:
        raise Misconfigured("PostgreSQL needs its driver: pip install '.[postgres]'") from missing
    with app.app_context():
        if on_sqlite:
            event.listen(db.engine, "do_connect", _create_privately)
            event.listen(db.engine, "connect", _configure_sqlite)
        else:
            event.listen(db.engine, "connect", _configure_postgres)


def database_url(configured: Settings) -> URL:
    if not configured.database_url:
        return URL.create("sqlite", database=str(configured.instance / "arena.db"))
    try:
        url = make_url(configured.database_url)
    except (ArgumentError, ValueError):
        raise Misconfigured("ARENA_DATABASE_URL is not a database URL.") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise Misconfigured("ARENA_DATABASE_URL must name a PostgreSQL or SQLite database.")
    return url


def _configure_postgres(connection: Any, _record: object) -> None:
    connection.execute("; ".join(f"SET tcp_{name} = {value}" for name, value in _KEEPALIVES.items()))
    connection.commit()


def _create_privately(_dialect: object, _record: object, arguments: list[str], _options: object) -> None:
    """SQLite would let every user of the machine read the file, and gives its log the same mode."""
    if (path := Path(arguments[0])).is_absolute():
        with suppress(OSError):
            path.touch(mode=0o600, exist_ok=False)


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute(f"PRAGMA journal_size_limit = {_SQLITE_LOG_BYTES}")
    give_up = time.monotonic() + SQLITE_BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute(_SQLITE_SYNCED)
            return
        except sqlite3.OperationalError as error:
            # Switching to WAL ignores the busy timeout, so processes that start together must retry.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.02)


def find(table: type[Row], row_id: int) -> Row | None:
    """The row as it is stored now, or None."""
    if not 0 < row_id <= MAX_INTEGER:
        return None
    row: Row | None = db.session.scalar(_by_id(table), {"row_id": row_id})
    return row


@cache
def _by_id(table: type[Numbered]) -> Select[Any]:
    """`Session.get` builds this anew each time, which costs as much as running it."""
    return select(table).where(table.id == bindparam("row_id")).execution_options(populate_existing=True)


def lock(table: type[Row], row_id: int) -> Row | None:
    """Like `find`, and other writers of the row wait until this transaction ends."""
    if db.engine.dialect.name == "sqlite":
        # SQLite has no row locks, but any write, even of no rows, takes its one write lock.
        db.session.execute(update(inspect(table).tables[0]).where(table.id == 0).values(id=0))
        return find(table, row_id)
    if not 0 < row_id <= MAX_INTEGER:
        return None
    return db.session.get(table, row_id, populate_existing=True, with_for_update={"key_share": True})


def upsert(table: type[Base]) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that has `on_conflict_do_nothing`, `on_conflict_do_update` and `excluded`."""
    target = inspect(table).tables[0]
    return sqlite.insert(target) if db.engine.dialect.name == "sqlite" else postgresql.insert(target)


@contextmanager
def begin_unsynced(engine: Engine) -> Iterator[Connection]:
    """A transaction whose commit does not wait for the disk: a power cut may lose it, but nothing else."""
    with engine.connect() as connection:
        if engine.dialect.name != "sqlite":
            connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
            yield connection
            connection.commit()
            return
        try:
            connection.exec_driver_sql("PRAGMA synchronous = NORMAL")
            yield connection
            connection.commit()
            connection.exec_driver_sql(_SQLITE_SYNCED)
        except BaseException:
            # The setting is the connection's, and its next user may be storing a vote.
            connection.invalidate()
            raise


def outage_cause(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]


@contextmanager
def on_conflict(error: ArenaError) -> Iterator[None]:
    """Raise `error` where the block breaks a constraint, as the loser of a race for a unique name does."""
    try:
        yield
    except IntegrityError:
        db.session.rollback()
        raise error from None
