from contextlib import suppress

import pytest
from sqlalchemy import text

from arena.app import create_app
from arena.config import Settings
from arena.core.db import begin_unsynced, db


def test_a_new_sqlite_database_is_private_in_a_folder_that_is_not(tmp_path):
    tmp_path.chmod(0o755)
    with create_app(Settings(instance_path=str(tmp_path))).app_context():
        db.session.execute(text("CREATE TABLE secrets (hash TEXT)"))
        modes = {path.name: path.stat().st_mode & 0o777 for path in tmp_path.glob("arena.db*")}
    assert modes == dict.fromkeys(["arena.db", "arena.db-wal", "arena.db-shm"], 0o600)


def waits_for_the_disk(connection):
    if connection.dialect.name == "sqlite":
        return connection.scalar(text("PRAGMA synchronous")) == 2
    return connection.scalar(text("SHOW synchronous_commit")) == "on"


@pytest.mark.parametrize("fails", [False, True])
def test_only_the_unsynced_transaction_skips_the_wait_for_the_disk(app, fails):
    with app.app_context():
        db.engine.dispose()
        with suppress(InterruptedError), begin_unsynced(db.engine) as connection:
            assert not waits_for_the_disk(connection)
            connection.execute(text("UPDATE users SET username = 'renamed'"))
            if fails:
                raise InterruptedError
        with db.engine.connect() as connection:
            assert waits_for_the_disk(connection)
            assert connection.scalar(text("SELECT username FROM users")) == ("admin" if fails else "renamed")


@pytest.mark.extended
def test_postgres_is_told_to_probe_for_dead_clients(tmp_path, postgres_url):
    with create_app(Settings(instance_path=str(tmp_path), database_url=postgres_url)).app_context():
        db.session.execute(text("SELECT 1"))
        db.session.rollback()
        assert db.session.scalar(text("SHOW tcp_keepalives_idle")) == "10"
