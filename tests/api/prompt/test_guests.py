import re
from datetime import timedelta
from itertools import cycle

from sqlalchemy import select

from arena.core.db import db
from arena.core.jobs import housekeeping
from arena.prompting import guests
from arena.prompting.models import Guest
from tests.support.client import Client

HELLO = {"prompt": "Hello"}
UNAUTHORIZED = {"message": "Unauthorized", "error": {}}


def kept_metadata(app):
    with app.app_context():
        housekeeping.send()
        return list(db.session.scalars(select(Guest.client_metadata).order_by(Guest.id)))


def test_metadata_is_kept_within_bounds(app, stranger):
    metadata = {"team": "七", "tries": [1, {"odd": "\0\ud800"}]}
    assert stranger.post("/auth/connect", {"metadata": metadata}, status=200).json.keys() == {"token"}
    stranger.post("/auth/connect", status=200)
    for bad in ("text", [1], {"long": "x" * 4096}):
        reply = stranger.post("/auth/connect", {"metadata": bad}, status=400).json
        assert (reply["message"], list(reply["error"])) == ("Bad request", ["metadata"])
    assert kept_metadata(app) == [metadata, {}]


def test_a_guest_is_forgotten_a_week_after_the_token_expires(monkeypatch, app, stranger):
    for days in (6, 8):
        monkeypatch.setattr(guests, "TOKEN_LIFETIME", timedelta(days=-days))
        stranger.post("/auth/connect", {"metadata": {"days": days}}, status=200)
    assert kept_metadata(app) == [{"days": 6}]


def test_a_missing_bad_expired_or_revoked_token_is_refused(monkeypatch, app, member, make_guest, route):
    monkeypatch.setattr(guests, "TOKEN_LIFETIME", timedelta(seconds=-1))
    member.post("/user/logout", status=200)
    for client in (Client(app), Client(app, "null"), make_guest(), member):
        assert client.post(route, HELLO, status=401).json == UNAUTHORIZED


def test_a_guest_token_opens_no_other_route(app, guest):
    guarded = [
        (method, re.sub(r"<[^>]+>", "1", rule.rule))
        for rule in app.url_map.iter_rules()
        if getattr(app.view_functions[rule.endpoint], "access", "public") != "public"
        for method in rule.methods - {"OPTIONS", "HEAD"}
    ]
    opened = {path for method, path in guarded if guest.request(method, path).status_code != 401}
    assert opened == {"/prompt/generate", "/prompt/generate/stream"}


def test_a_guest_gets_only_a_model_that_is_marked(admin, member, guest, provider, make_provider):
    assert "llmId" in member.post("/prompt/generate", HELLO, status=400).json["error"]
    unmarked = admin.add_model("unmarked", provider)
    assert "mark one" in guest.post("/prompt/generate", HELLO, status=400).text
    marked = admin.add_model("marked", make_provider("Marked"), is_default=True)
    assert "only the default" in guest.post("/prompt/generate", HELLO | {"llmId": unmarked}, status=401).text
    assert guest.post("/prompt/generate", HELLO | {"llmId": marked}).json == {"text": "Marked"}
    assert not provider.requests


def test_quotas_hold_by_address_and_over_all_whatever_the_token(configure, make_guest, model):
    routes = cycle(["/prompt/generate", "/prompt/generate/stream"])

    def call(address, status):
        return make_guest().post(next(routes), HELLO, environ_base={"REMOTE_ADDR": address}, status=status)

    configure(ratelimit_enabled=True, guest_calls_per_address=2, guest_daily_calls=3)
    call("127.0.0.1", 200)
    call("127.0.0.1", 200)
    refusal = call("127.0.0.1", 429)
    assert "at this address" in refusal.json["message"]
    assert int(refusal.headers["Retry-After"]) > 80_000
    call("127.0.0.2", 200)
    assert call("127.0.0.2", 429).json["message"].startswith("Guests have")

    # That refusal cost the address nothing.
    configure(guest_daily_calls=4)
    call("127.0.0.2", 200)
    configure(ratelimit_enabled=False)
    call("127.0.0.3", 429)
    assert len(model.requests) == 4
