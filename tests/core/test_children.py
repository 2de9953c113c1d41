import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from arena.core.children import ChildFailed, TookTooLong, in_child


def test_a_child_is_kept_and_values_travel_whole():
    text = "é\n\ud800" * 100_000
    assert in_child("operator:add", text, "!", seconds=20) == text + "!"
    assert in_child("os:getpid", seconds=20) == in_child("os:getpid", seconds=20) != os.getpid()


def test_the_deadline_ends_the_child():
    child = in_child("os:getpid", seconds=20)
    with pytest.raises(TookTooLong):
        in_child("re:match", "(a+)+$", "a" * 60 + "b", seconds=0.1)
    assert not psutil.pid_exists(child)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (("operator:truediv", 1, 0), "ZeroDivisionError"),
        (("operator:mul", "x", 2 << 30), "MemoryError"),
        (("os:_exit", 1), "ended"),
    ],
)
def test_a_failure_names_its_cause(call, cause):
    with pytest.raises(ChildFailed, match=cause):
        in_child(*call, seconds=20)


def test_a_child_that_died_while_idle_is_replaced_and_sees_no_secret(monkeypatch):
    monkeypatch.setenv("ARENA_SECRET_KEY", "hush")
    child = in_child("os:getpid", seconds=20)
    os.kill(child, signal.SIGKILL)
    while psutil.Process(child).status() != psutil.STATUS_ZOMBIE:
        time.sleep(0.01)
    assert in_child("os:getenv", "ARENA_SECRET_KEY", seconds=20) is None


def test_threads_get_their_own_results_whatever_is_printed():
    assert in_child("builtins:print", "noise" * 10_000, seconds=20) is None
    with ThreadPoolExecutor(8) as threads:
        results = threads.map(lambda n: in_child("operator:neg", n, seconds=20), range(100))
    assert list(results) == [-n for n in range(100)]
