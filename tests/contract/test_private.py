"""ARENA_PRIVATE: the whole URL map gives a stranger nothing but the way in."""

from dataclasses import replace

import pytest

from arena.core import settings
from tests.contract.routes import ROUTES

SIGNING_IN = {
    f"/user/{name}"
    for name in (
        *("rules", "login", "login_with_verify_code", "reset_password"),
        *("send_message", "send_email", "verify_code", "verify_email"),
    )
}
EMPTY_PAGES = {"/", "/web/<path:name>", "/docs", "/docs/<name>", "/openapi.json"}
OPEN = SIGNING_IN | EMPTY_PAGES | {"/healthz", "/readyz"}
BY_INVITATION = {"/user/register", "/user/sign_up"}


@pytest.fixture
def go_private(world, monkeypatch):
    def change(**more):
        private = replace(world.app.extensions[settings.EXTENSION], private=True, **more)
        monkeypatch.setitem(world.app.extensions, settings.EXTENSION, private)

    return change


def test_a_stranger_or_an_earlier_guest_gets_only_the_way_in(world, go_private):
    guest = {"Authorization": world.send("stranger", "POST /auth/connect", status=200).json["token"]}
    go_private()
    # The open routes come last, since some of them change things.
    for route in sorted(ROUTES, key=lambda route: world.route_of(route.request)[1] in OPEN):
        method, path = world.route_of(route.request)
        if path in OPEN:
            assert world.send("stranger", route.request, route.body).status_code in (200, 201), route
            world.restore()
            continue
        for headers in ({}, guest):
            reply = world.send("stranger", route.request, route.body, headers=headers)
            assert reply.status_code == (400 if path in BY_INVITATION else 401), route
            assert reply.headers["Access-Control-Allow-Origin"] == "*"
        if method == "GET":
            world.send("stranger", route.request.replace("GET", "HEAD", 1), status=401)
        world.send("stranger", route.request.replace(method, "OPTIONS", 1), status=200)


def test_a_member_still_reads_and_no_shared_cache_may_keep_it(world, go_private):
    go_private(metrics_token="the scraper's")
    for path in ("/ranking/leaderboard", "/media/default.png", "/dataset/download/{dataset}"):
        cache_control = world.send("other", f"GET {path}", status=200).cache_control
        assert (cache_control.private, cache_control.public) == (True, False)
    world.send("stranger", "GET /metrics", headers={"Authorization": "Bearer the scraper's"}, status=200)


def test_a_route_that_forgets_its_rule_is_closed_too(app, configure, stranger):
    app.add_url_rule("/forgotten", view_func=lambda: "")
    configure(private=True)
    stranger.get("/forgotten", status=401)
