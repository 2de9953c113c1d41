"""How hard a run presses a provider: fewer calls at once after a 429, and a pace that avoids the next one."""

import threading
from dataclasses import dataclass
from time import monotonic

from arena.caller.budget import Budget, Sleep

# A pace is worth setting only where a 429 costs a real pause and enough calls got through to measure one.
_COSTLY_PAUSE = 1.0
_ENOUGH_CALLS = 10


@dataclass(slots=True)
class Spell:
    """The calls between two pauses."""

    first: float = 0.0
    last: float = 0.0
    accepted: int = 0

    @property
    def seconds(self) -> float:
        return self.last - self.first


class Pace:
    """An estimate of the calls a second that the provider allows."""

    def __init__(self) -> None:
        self._rate: float | None = None
        self._floor = 0.0
        self._recovery = 0.0
        self._previous: Spell | None = None

    def rate(self, seconds_since_pause: float) -> float | None:
        """Flat at first, then ever faster, in case the limit was a passing one."""
        return self._rate and self._rate * (1 + (seconds_since_pause / self._recovery) ** 3)

    def learn(self, spell: Spell, pause: float) -> bool:
        if pause < _COSTLY_PAUSE or spell.accepted < _ENOUGH_CALLS:
            return False
        too_fast = spell.accepted / max(spell.seconds, 1.0)
        if spell.seconds > 1:
            too_fast = min(self.rate(spell.seconds) or too_fast, 1.25 * too_fast)
        rate = 0.9 * too_fast
        if self._previous and spell.seconds > self._previous.seconds + 0.3:
            # Providers allow a burst on top of their rate; the difference between two spells cancels it.
            steady = (spell.accepted - self._previous.accepted) / (spell.seconds - self._previous.seconds)
            rate = min(rate, max(0.97 * steady, too_fast / 2))
        # 429s that come at random, whatever we do, must not slow the run to a halt.
        self._floor = self._floor or rate / 4
        self._rate, self._previous = max(rate, self._floor), spell
        self._recovery = min(10 * pause, 120.0)
        return True


class Throttle:
    def __init__(self, concurrency: int, budget: Budget, sleep: Sleep) -> None:
        self._ceiling = concurrency
        self._limit = float(concurrency)
        self._budget = budget
        self._sleep = sleep
        # One thread at a time waits for its turn, so the budget is polled once and not by all.
        self._turnstile = threading.Lock()
        self._changed = threading.Condition(threading.Lock())
        self._in_flight = 0
        self._resume_at = 0.0
        self._pause: float | None = None
        self._next_call = 0.0
        self._spell = Spell()
        self._pace = Pace()

    def enter(self) -> tuple[Spell, float]:
        """Wait for a turn. Returns the spell, for `leave`, and the time that the call was due."""
        with self._turnstile:
            while True:
                self._wait_for_room()
                due = self._budget.take(self._sleep)
                with self._changed:
                    # A 429 may have come in while the budget kept us waiting.
                    if self._pause is None:
                        return self._admit(), due

    def leave(self, spell: Spell, *, pause: float | None = None) -> None:
        """`pause` is given for a call that was answered with 429."""
        with self._changed:
            self._in_flight -= 1
            if pause is None:
                self._limit = min(self._limit + 0.25 / self._limit, self._ceiling)
            else:
                spell.accepted -= 1
                self._resume_at = max(self._resume_at, monotonic() + pause)
                # The calls that were under way together slow us down once, not once each.
                if spell is self._spell:
                    self._pause = max(self._pause or 0.0, pause)
            self._changed.notify()

    def _wait_for_room(self) -> None:
        while True:
            self._sleep(0)
            with self._changed:
                now = monotonic()
                delay = max(self._resume_at, self._next_call) - now
                if delay <= 0 and self._pause is not None:
                    self._slow_down(self._pause)
                if delay <= 0 and self._in_flight < int(self._limit):
                    return
                self._changed.wait(min(delay, 0.1) if delay > 0 else 0.1)

    def _slow_down(self, pause: float) -> None:
        paced = self._pace.learn(self._spell, pause)
        self._limit = max(self._limit * (0.75 if paced else 0.5), 1.0)
        self._spell, self._pause = Spell(), None

    def _admit(self) -> Spell:
        now, spell = monotonic(), self._spell
        spell.first, spell.last = spell.first or now, now
        spell.accepted += 1
        self._in_flight += 1
        if rate := self._pace.rate(spell.seconds):
            # Counted from when the call was due, or every late wake-up would lower the rate.
            self._next_call = max(self._next_call, now - 0.5 / rate) + 1 / rate
        return spell
