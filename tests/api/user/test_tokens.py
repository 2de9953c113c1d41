import time
from datetime import datetime, timedelta

import pytest

from arena.accounts import named_tokens
from tests.support.client import Client
from tests.support.terminal import Terminal

OWN = "/user/list_message"


def make(client, name, **more):
    made = client.post("/user/tokens", {"name": name, **more}, status=201).json
    return Client(client.app, made["token"]), made


def test_a_named_token_is_shown_once_outlasts_a_logout_and_is_revoked_alone(member, other_member):
    (nightly, made), (deploy, _) = make(member, "nightly"), make(member, "deploy")
    listed = member.get("/user/tokens", status=200)
    assert [row["name"] for row in listed.json["data"]] == ["nightly", "deploy"]
    assert nightly.token not in listed.text
    assert other_member.get("/user/tokens").json["data"] == []

    other_member.delete(f"/user/tokens/{made['id']}", status=404)
    member.post("/user/logout", status=200)
    nightly.get(OWN, status=200)
    deploy.delete(f"/user/tokens/{made['id']}", status=200)
    nightly.get(OWN, status=401)
    assert [row["name"] for row in deploy.get("/user/tokens").json["data"]] == ["deploy"]


def test_it_lasts_as_long_as_was_asked(member, monkeypatch):
    (lasting, _), (brief, made) = make(member, "lasting"), make(member, "brief", days=20)
    life = datetime.fromisoformat(made["expires_at"]) - datetime.fromisoformat(made["add_time"])
    assert life == pytest.approx(timedelta(days=20), abs=timedelta(minutes=1))
    later = time.time() + timedelta(days=21).total_seconds()
    monkeypatch.setattr(time, "time", lambda: later)
    assert [client.get(OWN).status_code for client in (lasting, brief, member)] == [200, 401, 401]


def test_a_stolen_token_leaves_no_heir(member):
    script, _ = make(member, "script")
    script.post("/user/tokens", {"name": "heir"}, status=401)
    member.patch(f"/user/update/{member.id}", {"password": "a new password"}, status=200)
    script.get(OWN, status=401)


def test_an_account_has_only_so_many(member, monkeypatch):
    monkeypatch.setattr(named_tokens, "MAX_NAMED_TOKENS", 1)
    make(member, "first")
    assert "Revoke one" in member.post("/user/tokens", {"name": "second"}, status=400).json["message"]


def test_the_command_line_makes_lists_and_revokes_them(app, app_settings, member):
    arena = Terminal(app_settings)
    script = Client(app, arena("user", "add-token", "member", "nightly").stdout.strip())
    (listed,) = script.get("/user/tokens", status=200).json["data"]
    assert "nightly" in arena("user", "tokens", "member").stdout
    arena("user", "revoke-token", "admin", listed["id"], status=1)
    arena("user", "revoke-token", "member", listed["id"])
    script.get(OWN, status=401)
