import pytest
from sqlalchemy import text

from arena.app import create_app
from arena.config import Settings
from arena.core.db import db


def test_a_new_sqlite_database_is_private_in_a_folder_that_is_not(tmp_path):
    tmp_path.chmod(0o755)
    with create_app(Settings(instance_path=str(tmp_path))).app_context():
        db.session.execute(text("CREATE TABLE secrets (hash TEXT)"))
        modes = {path.name: path.stat().st_mode & 0o777 for path in tmp_path.glob("arena.db*")}
    assert modes == dict.fromkeys(["arena.db", "arena.db-wal", "arena.db-shm"], 0o600)


@pytest.mark.extended
def test_postgres_is_told_to_probe_for_dead_clients(tmp_path, postgres_url):
    with create_app(Settings(instance_path=str(tmp_path), database_url=postgres_url)).app_context():
        db.session.execute(text("SELECT 1"))
        db.session.rollback()
        assert db.session.scalar(text("SHOW tcp_keepalives_idle")) == "10"
