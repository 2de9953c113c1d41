"""A browser on the in-process app. An error in its console fails the test, unless the test expects it."""

import json
import threading

import pytest
from werkzeug.serving import WSGIRequestHandler, make_server

from tests.web.visitor import Visitor


class QuietHandler(WSGIRequestHandler):
    def log(self, *arguments):
        pass


@pytest.fixture
def site(app):
    server = make_server("127.0.0.1", 0, app, threaded=True, request_handler=QuietHandler)
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.05}, daemon=True)
    thread.start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()
    thread.join()


@pytest.fixture
def make_visitor(make_page, expect):
    visitors = []

    def make(url, **options):
        visitors.append(visitor := Visitor(make_page(**{"locale": "en-US", **options}), url, expect))
        return visitor

    yield make
    assert [error for visitor in visitors for error in visitor.unexpected_errors()] == []


@pytest.fixture
def visit(site, make_visitor):
    """`visit("models", admin)` opens that page, signed in as that client."""

    def open_page(path, client=None, **options):
        if client:
            user = client.get(f"/user/retrieve/{client.id}", status=200).json
            essentials = {key: user[key] for key in ("id", "username", "avatar", "is_admin")}
            session = json.dumps({"token": client.token, "user": essentials})
            stored = [{"name": "arena.session", "value": session}]
            options["storage_state"] = {"origins": [{"origin": site, "localStorage": stored}]}
        return make_visitor(site, **options).open(path)

    return open_page
