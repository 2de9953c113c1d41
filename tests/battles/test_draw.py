from collections import Counter
from datetime import timedelta
from itertools import pairwise

import numpy as np
import pytest

from arena.battles import draw
from tests.support.battles import BlindBattle, import_file, votes_csv
from tests.support.provider import error


@pytest.fixture(autouse=True)
def models(admin, provider, monkeypatch):
    random = np.random.default_rng(0)
    monkeypatch.setattr(np.random, "default_rng", lambda: random)
    provider.reply = "Hi"
    return [admin.add_model(name, provider) for name in ("ant", "bee")]


def drawn(client, provider, battles):
    """The two models of each of this many new battles."""
    start = len(provider.requests)
    for _ in range(battles):
        BlindBattle(client).ask_both()
    names = [request.json["model"] for request in provider.requests[start:]]
    return list(zip(names[::2], names[1::2], strict=True))


def test_approved_callable_models_are_drawn_on_either_side(admin, member, provider, models):
    admin.add_model("name-only")
    member.add_model("unapproved", provider)
    admin.add_model("judge", provider, judge_only=True)
    assert set(drawn(member, provider, 6)) == {("ant", "bee"), ("bee", "ant")}
    admin.delete(f"/testing/delete/{models[0]}", status=200)
    assert "two approved" in member.post("/api/chat/initiate", status=400).json["message"]


def test_where_members_are_not_trusted_their_variants_are_not_drawn(admin, member, models, configure):
    member.add_model("variant", baseId=models[0], system="Say banana.")
    admin.delete(f"/testing/delete/{models[1]}", status=200)
    BlindBattle(member)
    configure(trust_members=False)
    member.post("/api/chat/initiate", status=400)


def test_a_new_model_is_in_most_battles(app, admin, member, provider):
    settled = ["ant", "bee", "cat", "dog", "eel", "fox", "gnu"]
    for name in [*settled[2:], "newcomer"]:
        admin.add_model(name, provider)
    ladder = pairwise(settled)
    wins = [("model_a", "", 120), ("model_b", "", 80)]
    import_file(app, votes_csv(*((*pair, *each) for pair in ladder for each in wins)))
    assert Counter(name for pair in drawn(member, provider, 10) for name in pair)["newcomer"] >= 6


def test_a_model_that_keeps_failing_rests_while_there_are_others(admin, member, provider, monkeypatch):
    battle = BlindBattle(member)
    provider.reply = error(401, "Bad key")
    for _ in range(3):
        battle.send(0, status=502)
    failing = provider.requests[-1].json["model"]
    provider.reply = "Hi"
    BlindBattle(member)
    admin.add_model("newcomer", provider)
    assert not any(failing in pair for pair in drawn(member, provider, 6))
    monkeypatch.setattr(draw, "REST", timedelta(0))
    assert any(failing in pair for pair in drawn(member, provider, 4))
