"""The pace against simulated limiters, on a simulated clock."""

from collections import deque

import pytest
from arena.caller.pace import Pace, Spell

PAUSE = 5


def token_bucket(rate, size):
    tokens, filled = size, 0

    def admits(now):
        nonlocal tokens, filled
        tokens, filled = min(tokens + (now - filled) * rate, size), now
        admitted = tokens >= 1
        tokens -= admitted
        return admitted

    return admits


def sliding_window(rate, size):
    latest = deque(maxlen=size)

    def admits(now):
        if admitted := len(latest) < size or latest[0] <= now - size / rate:
            latest.append(now)
        return admitted

    return admits


def seconds_for(calls, admits, *, fastest):
    pace, spell, now = Pace(), Spell(), 0
    while calls:
        if admits(now):
            calls -= 1
            spell.calls.append(now)
            now += 1 / min(pace.rate(now - spell.start) or fastest, fastest)
        else:
            pace.learn(spell, PAUSE)
            now += PAUSE
            spell = Spell(now)
    return now


@pytest.mark.parametrize("limiter", [token_bucket, sliding_window])
@pytest.mark.parametrize(("burst", "fastest"), [(20, 40), (20, 120), (20, 2000), (100, 120), (100, 2000)])
def test_twenty_seconds_of_calls_take_under_thirty(limiter, burst, fastest):
    assert seconds_for(400, limiter(20, burst), fastest=fastest) < 30


@pytest.mark.parametrize("limiter", [token_bucket, sliding_window])
@pytest.mark.parametrize(("rate", "burst"), [(20, 1), (20, 5), (20, 20), (3, 3), (100, 100), (5, 300)])
def test_a_long_run_gets_most_of_the_rate_whatever_the_burst(limiter, rate, burst):
    assert seconds_for(600 * rate, limiter(rate, burst), fastest=500) < 600 / 0.7


def test_a_limit_that_was_a_passing_one_is_outgrown():
    limited = token_bucket(20, 20)
    assert seconds_for(50_000, lambda now: now > 1 or limited(now), fastest=500) < 250


def test_429s_that_come_whatever_we_do_do_not_halt_the_run():
    pace = Pace()
    assert not pace.learn(Spell(), PAUSE)
    assert not pace.learn(Spell(0, deque([0, 0.1])), pause=0.1)
    assert pace.rate(0) is None
    for _ in range(50):
        pace.learn(Spell(0, deque(number / (pace.rate(0) or 200) for number in range(20))), PAUSE)
    assert pace.rate(0) > 4
