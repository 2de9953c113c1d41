"""No list's number of queries grows with its rows."""

from contextlib import contextmanager

import pytest
from sqlalchemy import event

from arena.app import create_app
from arena.core import settings
from arena.core.db import db
from tests.contract.routes import READS
from tests.support.client import Client


@contextmanager
def restarted(world):
    """A new app on the same database, which has nothing cached, and the statements that it runs."""
    app, statements = create_app(world.app.extensions[settings.EXTENSION]), []
    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    yield app, statements
    engine.dispose()


def measure(world):
    """Each read's statements, and the number of values in its reply."""
    measured = {}
    with restarted(world) as (app, statements):
        for route in READS:
            reader = world.member if "member" in route.allowed else world.admin
            method, path = world.fill(route.request).split(" ", 1)
            statements.clear()
            reply = Client(app, reader.token).request(method, path, world.fill(route.body), buffered=True)
            assert reply.status_code == 200, route
            measured[route.request] = list(statements), reply.data.count(b",")
    return measured


@pytest.fixture(scope="module")
def small_and_large(make_world):
    with make_world() as world:
        small = measure(world)
        world.populate(3)
        return small, measure(world)


def test_more_rows_take_no_more_queries(small_and_large):
    small, large = small_and_large
    grown = {
        request: large[request][0] for request in small if len(large[request][0]) > len(small[request][0])
    }
    assert grown == {}


def test_every_list_did_grow(small_and_large):
    small, large = small_and_large
    lists = [route.request for route in READS if route.is_list]
    assert [request for request in lists if large[request][1] <= small[request][1]] == []
