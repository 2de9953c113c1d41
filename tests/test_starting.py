"""What an operator is told when an instance cannot start."""

from dataclasses import replace

import pytest
from sqlalchemy import text

from arena.app import create_app
from arena.config import Settings, load_settings
from arena.core.db import db
from arena.core.errors import Misconfigured, Unavailable
from arena.instance import prepare


def test_the_environment_wins_over_the_settings_file(tmp_path):
    (tmp_path / "settings.env").write_text(
        "ARENA_DAILY_CALLS=5\nARENA_INVITE_CODE=a${b}\nARENA_LOG_LEVEL=ERROR"
    )
    loaded = load_settings({"ARENA_INSTANCE_PATH": str(tmp_path), "ARENA_DAILY_CALLS": "7"})
    assert (loaded.daily_calls, loaded.invite_code, loaded.log_level) == (7, "a${b}", "error")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ARENA_DAILY_CALLS", "many"),
        ("ARENA_DAILY_CALLS", "9" * 20),
        ("ARENA_WEB_PROCESSES", "0"),
        ("ARENA_RATELIMIT_ENABLED", "maybe"),
        ("ARENA_AVERAGE_BY", "colour"),
        ("ARENA_DATABASE_URL", "mysql://db/arena"),
        ("ARENA_DATABASE_URL", "not a URL"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, name, value):
    with pytest.raises(Misconfigured, match=name):
        create_app(load_settings({"ARENA_INSTANCE_PATH": str(tmp_path), name: value}))


def test_machines_that_share_redis_are_not_left_to_make_up_a_key_each(tmp_path):
    with pytest.raises(Misconfigured, match="ARENA_SECRET_KEY is not set"):
        create_app(Settings(instance_path=str(tmp_path), redis_url="redis://unused.invalid"))
    assert not (tmp_path / "secret_key").exists()


def test_another_key_than_the_databases_is_refused(app_settings):
    with pytest.raises(Misconfigured, match="another secret key"):
        prepare(create_app(replace(app_settings, secret_key="not the one it was set up with")))


def test_an_empty_key_file_is_not_a_key(tmp_path):
    (tmp_path / "secret_key").touch()
    with pytest.raises(Misconfigured, match="is empty"):
        create_app(Settings(instance_path=str(tmp_path)))


def test_an_instance_path_that_is_a_file(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(Misconfigured, match="instance folder"):
        create_app(Settings(instance_path=str(tmp_path / "file")))


def test_a_file_that_is_no_database(tmp_path):
    (tmp_path / "arena.db").write_text("words " * 100)
    with pytest.raises(Unavailable, match="not a database"):
        prepare(create_app(Settings(instance_path=str(tmp_path))))


def test_an_older_release_leaves_a_newer_database_alone(app):
    with app.app_context():
        db.session.execute(text("UPDATE alembic_version SET version_num = 'future'"))
        db.session.commit()
    with pytest.raises(Misconfigured, match="newer release"):
        prepare(app)
