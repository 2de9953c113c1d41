"""What was stored at the first migration opens, whole, at the newest."""

from dataclasses import replace

import pytest
import sqlalchemy as sa

from arena.backup import tables
from arena.core.db import db
from arena.core.settings import EXTENSION
from arena.instance import migrate, prepare, revisions
from tests.support.client import Client
from tests.support.content import API_KEY, every_table
from tests.support.terminal import Terminal


@pytest.fixture
def old_settings(app, elsewhere):
    return replace(elsewhere, secret_key=app.extensions[EXTENSION].secret_key)


@pytest.fixture
def old_tables(app, filled, old_settings, open_app):
    """Copies the filled instance into one at the first migration, as far as that has a place for it."""
    with app.app_context(), db.engine.connect() as source, open_app(old_settings).app_context():
        migrate(revisions()[-1])
        last_ids = tables.last_ids(source, tables.reflect(source))
        with db.engine.begin() as target:
            for table in (found := tables.reflect(target)):
                names = table.columns.keys()
                today = sa.Table(table.name, sa.MetaData(), autoload_with=source, include_columns=names)
                tables.write_rows(target, table, today.columns.keys(), tables.read_rows(source, today))
                if table.name in last_ids:
                    tables.set_last_id(target, table, last_ids[table.name])
    return {table.name: tuple(table.columns.keys()) for table in found}


def replies(client):
    """The first tables had no place for a verdict's reason, or for what the provider calls its model."""
    items = client.get("/testing/run/1/items", status=200).json["data"]
    return [
        item | {"checks": [check["passed"] for check in item["checks"]], "served_model": None}
        for item in items
    ]


def check_whole(upgraded, app, admin, provider, old_tables):
    assert every_table(upgraded, only=old_tables) == every_table(app, only=old_tables)
    client = Client(upgraded, admin.token)
    for path in ("/ranking/leaderboard", "/api/rating/export"):
        assert client.get(path, status=200).json == admin.get(path).json
    assert replies(client) == replies(admin)
    client.post("/testing/generate", {"llmId": 1, "prompt": "Hello"}, status=200)
    assert provider.requests[-1].headers["Authorization"] == f"Bearer {API_KEY}"
    client.post("/ranking/comment", {"llmId": 1, "comment": "Newer tables work too"}, status=200)
    assert len(client.get("/tasks").json["data"]) == 5


def test_a_start_upgrades_it(app, admin, provider, old_tables, old_settings, open_app):
    prepare(upgraded := open_app(old_settings))

    check_whole(upgraded, app, admin, provider, old_tables)


def test_its_backup_restores(app, admin, provider, old_tables, old_settings, open_app, tmp_path):
    there = Terminal(old_settings)
    there("backup", file := tmp_path / "old.zip")
    with open_app(old_settings).app_context(), db.engine.connect() as connection:
        assert tables.stored_revision(connection) == revisions()[-1]

    there("restore", file, "--replace")

    check_whole(open_app(old_settings), app, admin, provider, old_tables)
