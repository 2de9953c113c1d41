import threading
from concurrent.futures import ThreadPoolExecutor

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
