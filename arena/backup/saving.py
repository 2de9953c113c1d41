"""Writing a backup, from one snapshot, while the service goes on."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from arena.app import create_app
from arena.backup import archive, tables
from arena.config import Settings
from arena.core.db import database_url, db
from arena.core.errors import Misconfigured
from arena.core.settings import settings
from arena.instance import check_secret_key, key_fingerprint

_NOTHING_HERE = "There is no instance to back up. Check ARENA_INSTANCE_PATH and ARENA_DATABASE_URL."


def back_up(configured: Settings, path: Path, *, with_key: bool) -> archive.Manifest:
    """The database is not migrated. `path` appears whole or not at all, readable by its owner alone."""
    url = database_url(configured)
    if url.get_backend_name() == "sqlite" and not (configured.instance / (url.database or "")).exists():
        raise Misconfigured(_NOTHING_HERE)
    with create_app(configured).app_context():
        with db.engine.connect() as connection:
            if tables.stored_revision(connection) is None:
                raise Misconfigured(_NOTHING_HERE)
        check_secret_key()
        db.session.commit()
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}.") as folder:
            draft = Path(folder) / path.name
            draft.touch(mode=0o600)
            with draft.open("wb") as file, snapshot() as connection:
                key = settings().secret_key if with_key else None
                manifest = archive.write(connection, file, key_fingerprint(), key)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    return manifest


@contextmanager
def snapshot() -> Iterator[sa.Connection]:
    """A connection that sees the database as it is at its first read, and holds up no writer."""
    with db.engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
        yield connection
