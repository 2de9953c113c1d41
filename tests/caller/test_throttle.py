import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from arena.caller.throttle import Pace, Spell
from tests.support.calling import QUESTION, connect
from tests.support.provider import error


def test_a_run_keeps_its_full_concurrency_in_flight_on_reused_connections(provider):
    everybody = threading.Barrier(6)
    provider.reply = lambda request: str(everybody.wait(30))
    connection = connect(provider, background=True, concurrency=6)
    with ThreadPoolExecutor(12) as pool:
        assert len(list(pool.map(lambda _: connection.ask(QUESTION), range(24)))) == 24
    assert len(provider.connections) == 6


def test_concurrency_comes_down_to_what_the_provider_takes(provider):
    room = threading.Semaphore(2)
    never = threading.Event()

    def reply(request):
        if not room.acquire(blocking=False):
            return error(429, "Too many at once.")
        never.wait(0.01)
        room.release()
        return "fine"

    provider.reply = reply
    connection = connect(provider, background=True, concurrency=16)
    with ThreadPoolExecutor(16) as pool:
        assert {reply.text for reply in pool.map(lambda _: connection.ask(QUESTION), range(60))} == {"fine"}
    assert len(provider.requests) < 110


def test_the_pace_settles_below_the_rate_that_brought_the_429():
    pace = Pace()
    assert pace.learn(Spell(0, 0.1, accepted=20), pause=5)
    assert pace.rate(0) == pytest.approx(18)
    assert pace.rate(15) < 20
    assert pace.rate(120) > 200


def test_a_second_spell_tells_the_rate_from_the_burst():
    pace = Pace()
    for seconds in (0.8, 1.6):
        pace.learn(Spell(0, seconds, accepted=20 + round(20 * seconds)), pause=5)
    assert 19 < pace.rate(0) < 20


def test_stray_429s_set_no_pace_and_endless_ones_do_not_halt_the_run():
    pace = Pace()
    assert not pace.learn(Spell(0, 0.1, accepted=3), pause=5)
    assert not pace.learn(Spell(0, 0.1, accepted=300), pause=0.1)
    assert pace.rate(0) is None
    for _ in range(50):
        pace.learn(Spell(0, 20 / (pace.rate(0) or 20), accepted=20), pause=5)
    assert pace.rate(0) == pytest.approx(4.5)
