"""A member's daily calls count the requests that reach other people's models, however they come about."""

import pytest

from arena.caller.recovery import retries
from tests.support.provider import error


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(retries, "FIRST_BACKOFF", 0.001)


def test_a_call_that_is_tried_again_counts_again(admin, member, provider, configure):
    configure(daily_calls=4)
    provider.reply = error(500, "Out of memory.")
    asked = {"llmId": admin.add_model("m", provider), "prompt": "Hi"}
    statuses = [member.post("/testing/generate", asked).status_code for _ in range(3)]
    assert (statuses, len(provider.requests)) == ([502, 502, 429], 4)


def test_a_providers_rate_limit_costs_nothing(admin, member, provider, configure):
    configure(daily_calls=1)
    replies = iter([error(429, "Slow down."), "Hello."])
    provider.reply = lambda request: next(replies)
    member.post("/testing/generate", {"llmId": admin.add_model("m", provider), "prompt": "Hi"}, status=200)
