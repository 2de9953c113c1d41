import secrets
import shutil
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings
from werkzeug.routing import Rule

from arena.accounts.models import User
from arena.accounts.passwords import hash_password
from arena.accounts.tokens import issue_token
from arena.app import create_app
from arena.config import Settings
from arena.core import settings
from arena.core.db import db
from arena.instance import prepare
from tests.support.client import PASSWORD, Client

pytest_plugins = [
    "tests.support.browser",
    "tests.support.provider",
    "tests.support.servers",
    "tests.support.service",
]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60
)
hypothesis_settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="put the `app` fixture on PostgreSQL and Redis")


@pytest.fixture(scope="session", autouse=True)
def shared_url_builders():
    """Compiling each route's URL builder is most of the cost of an app, and each test makes one."""
    compile_builder, builders = Rule._compile_builder, {}

    def compile_once(rule, append_unknown=True):
        key = rule.rule, repr(rule.defaults), append_unknown
        if key not in builders:
            builders[key] = compile_builder(rule, append_unknown)
        return builders[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Rule, "_compile_builder", compile_once)
        yield


def close(app):
    with app.app_context():
        db.engine.dispose()


@pytest.fixture(scope="session")
def new_instance(request, tmp_path_factory):
    """The settings of a migrated instance, for each test to copy."""
    configured = Settings(instance_path=str(tmp_path_factory.mktemp("new-instance")), admin_password=PASSWORD)
    with ExitStack() as stack:
        if request.config.getoption("--postgres"):
            url = stack.enter_context(request.getfixturevalue("postgres").database())
            configured = replace(configured, database_url=url, secret_key=secrets.token_urlsafe(48))
        app = create_app(configured)
        prepare(app)
        close(app)
        yield configured


@pytest.fixture
def app_settings(request, new_instance, tmp_path):
    """Override this to change what is read at start-up."""
    folder = tmp_path / "instance"
    shutil.copytree(new_instance.instance, folder, ignore=shutil.ignore_patterns("queue.db*"))
    configured = replace(new_instance, instance_path=str(folder), admin_password="", ratelimit_enabled=False)
    if not new_instance.database_url:
        yield configured
        return
    with request.getfixturevalue("postgres").database(copy_of=new_instance.database_url) as url:
        yield replace(configured, database_url=url, redis_url=request.getfixturevalue("redis_url"))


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
