"""Battles against `arena serve`: real sockets, and web processes that share only the database."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.support.battles import BlindBattle, arena, exported, report
from tests.support.client import wait_for
from tests.support.provider import BreakOff

pytestmark = pytest.mark.extended
NAMES = ("secret-ant", "secret-bee", "secret-cat")


@pytest.fixture(params=["sqlite", "postgres"])
def voter(request, start_service, provider):
    settings = {}
    if request.param == "postgres":
        settings = {"database_url": request.getfixturevalue("postgres_url"), "secret_key": "k" * 48}
    client = start_service(**settings).login()
    provider.reply = "A plain reply"
    for name in NAMES:
        client.add_model(name, provider)
    return client


def test_votes_that_arrive_together_each_count_once(voter):
    with ThreadPoolExecutor(24) as pool:
        battles = list(pool.map(lambda _: BlindBattle(voter), range(12)))
        list(pool.map(lambda each: each[0].ask(each[1]), [(b, side) for b in battles for side in (0, 1)]))
        reports = [pool.submit(report, voter, 1, 2) for _ in range(6)]
        replies = list(
            pool.map(lambda battle: battle.vote(status=None), [b for b in battles for _ in range(5)])
        )
        for each in reports:
            each.result()
    assert Counter(reply.status_code for reply in replies) == {200: 12, 400: 48}

    revealed = Counter(name for reply in replies for name in reply.json.get("models", []))
    assert {name: row["blind_votes"] for name, row in arena(voter).items()} == {n: revealed[n] for n in NAMES}
    assert sum(row["votes"] for row in arena(voter).values()) == 2 * len(exported(voter)) == 36
    credits = [model["elo_credit"] for model in voter.get("/testing/list").json["data"]]
    assert sum(credits) == pytest.approx(3 * 1500, abs=0.05)


def test_a_reply_streams_and_one_that_is_cut_short_can_be_asked_again(voter, provider):
    battle, may_break = BlindBattle(voter), threading.Event()

    def halting(request):
        yield "第一 "
        may_break.wait(60)
        raise BreakOff

    def open_stream():
        body = {"conversationRecordId": battle.sides[0], "message": "Hello"}
        headers = {"Authorization": voter.token}
        reply = requests.post(f"{voter.app}/api/chat", json=body, headers=headers, stream=True, timeout=60)
        pieces = reply.iter_content(None)
        assert next(pieces).decode().startswith("第一")
        assert not any(hint in str(reply.headers) for hint in ("secret", provider.url))
        return reply, pieces

    battle.ask(1)
    provider.reply = halting
    reply, _ = open_stream()
    assert "still replying" in battle.vote(status=400).json["message"]
    reply.close()
    wait_for(lambda: "finished reply" in battle.vote(status=400).json["message"])

    _, pieces = open_stream()
    may_break.set()
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        list(pieces)

    provider.reply = "Whole at last"
    battle.ask(0)
    battle.vote()
    assert exported(voter)[0]["completions"][0]["content"] == "Whole at last"
