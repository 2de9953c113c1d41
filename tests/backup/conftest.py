from contextlib import ExitStack

import pytest

from arena.app import create_app
from arena.config import Settings
from arena.core.db import db
from tests.support.content import fill
from tests.support.terminal import arena  # noqa: F401


@pytest.fixture
def filled(app, admin, member, stranger, provider, worker):
    fill(app, admin, member, stranger, provider)


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.extended)])
def elsewhere(request, tmp_path):
    """The settings of an instance that does not exist yet."""
    url = request.getfixturevalue("postgres_url") if request.param == "postgres" else ""
    return Settings(instance_path=str(tmp_path / "elsewhere"), database_url=url, ratelimit_enabled=False)


@pytest.fixture
def open_app():
    def close(app):
        with app.app_context():
            db.engine.dispose()

    def open_one(settings):
        stack.callback(close, app := create_app(settings))
        return app

    with ExitStack() as stack:
        yield open_one
