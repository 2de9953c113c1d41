import errno
import time

import pytest

from tests.support.client import PASSWORD, Client

ORIGIN = {"Origin": "http://localhost:5173"}


def test_a_token_works_bare_or_as_bearer_until_logout(app, stranger):
    for prefix in ("", "Bearer "):
        token = stranger.post("/user/login", {"username": "admin", "password": PASSWORD}).json["jwt"]
        stranger.post("/user/logout", headers={"Authorization": prefix + token}, status=200)
        assert (
            Client(app, token).post("/user/logout", status=401).json["message"] == "User must be authorized."
        )


def test_a_token_that_was_in_use_still_expires(member, monkeypatch):
    member.get("/user/retrieve_password", status=200)
    later = time.time() + 15 * 24 * 3600
    monkeypatch.setattr(time, "time", lambda: later)
    member.get("/user/retrieve_password", status=401)


@pytest.mark.parametrize(("number", "status"), [(errno.ENOSPC, 503), (errno.EACCES, 500)])
def test_a_full_disk_is_told_from_other_file_errors(app, stranger, number, status):
    def fail():
        raise OSError(number, "/a/private/path")

    app.testing = False
    app.add_url_rule("/fail", view_func=fail)
    message = stranger.get("/fail", status=status).json["message"]
    assert ("disk is full" in message, "private" in message) == (status == 503, False)


@pytest.mark.parametrize("path", ["/user/logout", "/nowhere", "/openapi.json"])
def test_errors_are_json_with_cors_headers(stranger, path):
    reply = stranger.post(path, headers=ORIGIN)
    assert reply.status_code >= 400
    assert reply.json["message"]
    assert reply.json["error"] == {}
    assert reply.headers["Access-Control-Allow-Origin"] == "*"


def test_a_preflight_needs_no_token(stranger):
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
    reply = stranger.request("OPTIONS", "/user/logout", headers=ORIGIN | asked, status=200)
    assert reply.headers["Access-Control-Allow-Headers"] == "authorization"


def test_a_body_past_the_limit_is_refused(stranger):
    assert "4 MB" in stranger.post("/user/login", data=b" " * 5_000_000, status=413).json["message"]


def test_json_past_the_depth_limit_is_refused(member):
    for depth, status in [(31, 201), (32, 400), (100_000, 400)]:
        body = f'{{"name": "{depth}", "ignored": {"[" * depth}{"]" * depth}}}'
        reply = member.post("/dataset/create", data=body, status=status)
    assert "32 levels" in reply.json["message"]


def test_a_long_list_is_refused_for_its_length_before_its_entries_are_read(member):
    reply = member.post("/dataset/create", {"name": "tagged", "tag": [0] * 100_000}, status=400)
    assert reply.json["error"] == {"tag": ["Longer than maximum length 50."]}


def test_the_openapi_document_describes_routes(stranger):
    document = stranger.get("/openapi.json", status=200).json
    assert document["paths"]["/user/logout"]["post"]["security"] == [{"token": []}]
    for path in ("/user/login", "/user/logout"):
        assert document["paths"][path]["post"]["responses"].keys() == {"200", "401", "default"}


def test_the_placeholder_image_is_served(stranger):
    assert stranger.get("/media/default.png", status=200).data.startswith(b"\x89PNG")
