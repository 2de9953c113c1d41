import shutil
import socket
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from urllib.parse import urlsplit

import pytest

from arena.app import create_app
from tests.contract.world import World, reply_as_any_model
from tests.support.provider import Provider


@pytest.fixture(scope="session")
def make_world(request, new_instance, tmp_path_factory):
    @contextmanager
    def make():
        folder = tmp_path_factory.mktemp("world") / "instance"
        shutil.copytree(new_instance.instance, folder, ignore=shutil.ignore_patterns("queue.db*"))
        configured = replace(new_instance, instance_path=str(folder), ratelimit_enabled=False)
        with ExitStack() as stack:
            if template := new_instance.database_url:
                url = stack.enter_context(request.getfixturevalue("postgres").database(copy_of=template))
                configured = replace(configured, database_url=url)
            app = create_app(configured)
            app.testing = True
            provider = stack.enter_context(Provider(reply_as_any_model))
            yield stack.enter_context(closing(World(app, provider)))

    return make


@pytest.fixture(scope="session")
def _shared_world(make_world):
    with make_world() as world:
        yield world


@pytest.fixture
def world(_shared_world, new_instance, monkeypatch):
    """While a test holds it, only the provider and the database can be looked up, and so be called."""
    database = urlsplit(new_instance.database_url)
    allowed = {("127.0.0.1", _shared_world.provider.port), (database.hostname, database.port)}
    strays = []
    look_up = socket.getaddrinfo

    def look_up_own_servers(host, port, *args, **options):
        if (host, port and int(port)) not in allowed:
            strays.append((host, port))
            raise socket.gaierror(socket.EAI_NONAME, "not one of the test's servers")
        return look_up(host, port, *args, **options)

    with monkeypatch.context() as patch:
        patch.setenv("no_proxy", "*")
        patch.setattr(socket, "getaddrinfo", look_up_own_servers)
        yield _shared_world
    _shared_world.restore()
    assert not strays
