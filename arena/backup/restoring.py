"""Loading a backup, in one transaction: a service that is running sees the old content and then the new."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa
from flask import Flask

from arena.app import create_app
from arena.backup import archive, tables
from arena.backup.revoked import nothing_revived
from arena.backup.saving import snapshot
from arena.config import Settings
from arena.core.columns import Encrypted
from arena.core.db import Base, db
from arena.core.errors import InvalidInput
from arena.core.models import InstanceFact
from arena.core.secrets import KEY_FILE, decrypt, encrypt
from arena.core.settings import settings
from arena.instance import KEY_FACT, check_secret_key, key_fingerprint, migrate, revisions
from arena.llms.endpoints import mask_older_models
from arena.runs.models import Run, WorkerPulse

KEY_VARIABLE = "ARENA_BACKUP_KEY"
# The rows that a new instance may have and still count as empty.
_NEW_INSTANCE = {"users": 1, "llms": 0, "datasets": 0, "inbox_messages": 0, "tutor_conversations": 0}


@dataclass(frozen=True)
class Restored:
    manifest: archive.Manifest
    # The instance has another key than the backup, so everyone logs in again.
    changed_key: bool


def restore(configured: Settings, path: Path, *, replace: bool, backup_key: str | None = None) -> Restored:
    key_file = configured.instance / KEY_FILE
    own_key = configured.secret_key or (key_file.read_text().strip() if key_file.exists() else None)
    with archive.opened(path) as backup:
        manifest = backup.manifest
        if manifest.revision not in revisions():
            raise InvalidInput(archive.TOO_NEW)
        if not (key := manifest.secret_key or backup_key or own_key):
            raise _wrong_key(manifest)
        configured.instance.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _scratch_instance(configured.instance, key) as scratch:
            with scratch.app_context():
                if key_fingerprint() != manifest.key_fingerprint:
                    raise _wrong_key(manifest)
            if own_key is None:
                key_file.touch(mode=0o600)
                key_file.write_text(key)
            with create_app(configured).app_context():
                migrate()
                check_secret_key()
                db.session.commit()
                had_content = _has_content()
                if had_content and not replace:
                    raise InvalidInput(
                        "This instance has content of its own. Back it up, then give --replace."
                    )
                with _upgraded(backup, scratch) as current, _exclusive() as connection:
                    with nothing_revived(connection, always=had_content):
                        _load(connection, current)
                    _forget_workers(connection)
                    if changed_key := key != settings().secret_key:
                        _change_key(connection, scratch)
    return Restored(manifest, changed_key)


def _wrong_key(manifest: archive.Manifest) -> InvalidInput:
    return InvalidInput(
        f"This backup needs the secret key with the fingerprint {manifest.short_fingerprint}. Put it in "
        f"{KEY_VARIABLE}. It is the old instance's ARENA_SECRET_KEY, or the file {KEY_FILE} in its folder."
    )


def _has_content() -> bool:
    rows = {
        table: db.session.scalar(sa.select(sa.func.count()).select_from(Base.metadata.tables[table]))
        for table in _NEW_INSTANCE
    }
    db.session.commit()
    return any((rows[table] or 0) > allowed for table, allowed in _NEW_INSTANCE.items())


@contextmanager
def _scratch_instance(parent: Path, key: str) -> Iterator[Flask]:
    """An instance with the backup's key and a database of its own."""
    with tempfile.TemporaryDirectory(dir=parent, prefix="restoring-") as folder:
        app = create_app(Settings(instance_path=folder, secret_key=key, ratelimit_enabled=False))
        try:
            yield app
        finally:
            with app.app_context():
                db.engine.dispose()


@contextmanager
def _upgraded(backup: archive.Archive, scratch: Flask) -> Iterator[archive.Archive]:
    """An older release's backup goes through the migrations in the scratch instance."""
    if backup.manifest.revision == revisions()[0]:
        yield backup
        return
    path = Path(scratch.instance_path) / "upgraded.zip"
    with scratch.app_context():
        migrate(backup.manifest.revision)
        with _exclusive() as connection:
            _load(connection, backup)
        migrate()
        mask_older_models()
        with path.open("wb") as file, snapshot() as connection:
            archive.write(connection, file, key_fingerprint(), None)
    with archive.opened(path) as upgraded:
        yield upgraded


@contextmanager
def _exclusive() -> Iterator[sa.Connection]:
    """A transaction that other writers wait for, and readers do not."""
    with db.engine.begin() as connection:
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            names = ", ".join(table.name for table in tables.reflect(connection))
            connection.exec_driver_sql(f"LOCK TABLE {names} IN EXCLUSIVE MODE")
        yield connection


def _load(connection: sa.Connection, backup: archive.Archive) -> None:
    manifest, found = backup.manifest, tables.reflect(connection)
    if {table.name: set(table.columns.keys()) for table in found} != {
        name: set(columns) for name, columns in manifest.columns.items()
    }:
        raise InvalidInput("The backup's tables are not those of this database. Nothing was changed.")
    used_ids = tables.last_ids(connection, found)
    for table in reversed(found):
        connection.execute(table.delete())
    for table in found:
        tables.write_rows(connection, table, manifest.columns[table.name], backup.rows(table.name))
        # An id that this instance gave out may still be in a token or a link.
        if last := max(manifest.last_ids.get(table.name, 0), used_ids.get(table.name, 0)):
            tables.set_last_id(connection, table, last)


def _forget_workers(connection: sa.Connection) -> None:
    """A worker in mid-run must start again from the results that the backup holds."""
    connection.execute(sa.delete(WorkerPulse))
    leased = sa.update(Run).where(Run.lease_owner.is_not(None))
    connection.execute(leased.values(lease_owner=None, lease_expires_at=None))


def _change_key(connection: sa.Connection, old: Flask) -> None:
    for table in Base.metadata.tables.values():
        for column in (each for each in table.columns if isinstance(each.type, Encrypted)):
            stored = sa.select(table.c.id, sa.cast(column, sa.Text)).where(column.is_not(None))
            for row_id, token in connection.execute(stored).all():
                with old.app_context():
                    secret = decrypt(token)
                renewed = {column: sa.literal(encrypt(secret), sa.Text)}
                connection.execute(table.update().where(table.c.id == row_id).values(renewed))
    connection.execute(sa.update(InstanceFact).filter_by(name=KEY_FACT).values(value=key_fingerprint()))
