import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from arena.accounts.models import User
from arena.accounts.passwords import hash_password
from arena.accounts.tokens import issue_token
from arena.app import create_app
from arena.config import Settings
from arena.core import settings
from arena.core.db import db
from arena.instance import prepare
from tests.support.client import PASSWORD, Client

pytest_plugins = ["tests.support.browser", "tests.support.provider", "tests.support.service"]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60
)
hypothesis_settings.load_profile("seeded")


def close(app):
    with app.app_context():
        db.engine.dispose()


@pytest.fixture(scope="session")
def new_instance(tmp_path_factory):
    """A migrated instance folder for each test to copy."""
    folder = tmp_path_factory.mktemp("new-instance")
    app = create_app(Settings(instance_path=str(folder), admin_password=PASSWORD))
    prepare(app)
    close(app)
    return folder


@pytest.fixture
def app_settings(new_instance, tmp_path):
    """Override this to change what is read at start-up."""
    folder = shutil.copytree(new_instance, tmp_path / "instance", ignore=shutil.ignore_patterns("queue.db*"))
    return Settings(instance_path=str(folder), ratelimit_enabled=False)


@pytest.fixture
def app(app_settings):
    app = create_app(app_settings)
    app.testing = True
    yield app
    close(app)


@pytest.fixture
def configure(app):
    """`configure(daily_calls=3)` changes settings that are read at each use."""

    def change(**values):
        app.extensions[settings.EXTENSION] = replace(app.extensions[settings.EXTENSION], **values)

    return change


@cache
def password_hash():
    return hash_password(PASSWORD)


def logged_in(app, user):
    return Client(app, token=issue_token(user), user_id=user.id, username=user.username)


@pytest.fixture
def make_member(app):
    """Makes accounts directly, since hashing a password for each test would dominate the suite's time."""

    def make(username, **columns):
        with app.app_context():
            user = User(username=username, password_hash=password_hash(), **columns)
            db.session.add(user)
            db.session.commit()
            return logged_in(app, user)

    return make


@pytest.fixture
def stranger(app):
    return Client(app)


@pytest.fixture
def member(make_member):
    return make_member("member")


@pytest.fixture
def other_member(make_member):
    return make_member("other-member")


@pytest.fixture
def admin(app):
    with app.app_context():
        return logged_in(app, db.session.get(User, 1))


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data is not in ../shared/data")
    return folder
