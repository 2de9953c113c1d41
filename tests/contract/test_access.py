"""The whole URL map, as a stranger, a member, another member and an admin."""

import pytest

from tests.contract.routes import ADMIN, ROUTES
from tests.contract.world import API_KEY, ROLES

ORIGIN = {"Origin": "http://localhost:5173"}
PREFLIGHT = ORIGIN | {"Access-Control-Request-Headers": "authorization, content-type"}


def url_map(app):
    """Each method and rule, with the access rule that its view declares."""
    return {
        (method, rule.rule): getattr(app.view_functions[rule.endpoint], "access", None)
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }


def test_every_route_declares_an_access_rule(world):
    assert [route for route, access in url_map(world.app).items() if access is None] == []


def test_a_route_with_no_rule_would_be_noticed(app):
    app.add_url_rule("/forgotten", view_func=lambda: "")
    assert url_map(app)["GET", "/forgotten"] is None


def test_the_walk_leaves_no_route_out(world):
    walked = {world.route_of(route.request) for route in ROUTES}
    assert sorted(url_map(world.app).keys() - walked) == [], "add these to tests/contract/routes.py"


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_only_those_who_may_get_in(world, route):
    for role in ROLES:
        reply = world.send(role, route.request, route.body, headers=ORIGIN)
        said = f"{role}: {reply.status_code} {reply.data[:300]}"
        if role in route.allowed:
            assert reply.status_code in (200, 201), said
        else:
            assert reply.status_code == (401 if role == "stranger" else route.refusal), said
            assert reply.status_code != 401 or reply.json["message"] == refusal(route, role), said
            assert not world.has_changed, said
        assert reply.headers["Access-Control-Allow-Origin"] == "*"
        assert not [secret for secret in secrets_from(world, role) if secret.encode() in reply.data], said
        world.restore()


def test_every_route_answers_a_preflight_and_does_nothing(world):
    for route in ROUTES:
        method, path = route.request.split(" ", 1)
        asked = PREFLIGHT | {"Access-Control-Request-Method": method}
        headers = world.send("stranger", f"OPTIONS {path}", headers=asked, status=200).headers
        assert method in headers["Access-Control-Allow-Methods"], route
        assert headers["Access-Control-Allow-Headers"] == "authorization, content-type", route
    assert not world.has_changed


def test_a_bad_token_is_no_token(world):
    """The Vue client sends `null` while logged out."""
    world.send("other", "POST /user/logout", status=200)
    guest = world.send("stranger", "POST /auth/connect", status=200).json["token"]
    for route in ROUTES:
        is_public = "stranger" in route.allowed
        if is_public and not route.request.startswith("GET"):
            continue
        for token in ["null", world.other.token, *([] if "/prompt/" in route.request else [guest])]:
            reply = world.send("stranger", route.request, route.body, headers={"Authorization": token})
            assert reply.status_code == (200 if is_public else 401), route


def refusal(route, role):
    if "/prompt/" in route.request:
        return "Unauthorized"
    return (
        "User must be admin." if route.allowed == ADMIN and role != "stranger" else "User must be authorized."
    )


def secrets_from(world, role):
    private = [world.names["mobile"], world.names["email"]] if role in ("stranger", "other") else []
    return [API_KEY, "$argon2", *private]
