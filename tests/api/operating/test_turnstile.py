import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from arena.api.operating import turnstile


@pytest.fixture(autouse=True)
def endless_patience(monkeypatch):
    """A turn that is not given back then stops the test."""
    monkeypatch.setattr(turnstile, "PATIENCE_SECONDS", 3600)


def test_its_routes_exist(app):
    assert {rule.rule for rule in app.url_map.iter_rules()} >= turnstile.ROUTES


def test_nobody_holds_it_while_a_model_answers(admin, member, provider):
    together = threading.Barrier(turnstile.AT_ONCE + 3, timeout=30)
    provider.reply = lambda _request: f"Number {together.wait()}"
    body = {"llmId": admin.add_model("m", provider), "prompt": "Hello"}
    with ThreadPoolExecutor(together.parties) as pool:
        replies = pool.map(lambda _: member.post("/testing/generate", body), range(together.parties))
    assert len({reply.json["content"] for reply in replies}) == together.parties


def test_a_refused_request_gives_its_turn_back(stranger):
    for _ in range(turnstile.AT_ONCE + 1):
        stranger.post("/testing/generate", {"llmId": 1, "prompt": "Hello"}, status=401)
