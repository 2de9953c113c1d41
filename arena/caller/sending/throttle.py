"""How hard a run presses a provider: fewer calls at once after a 429, and a pace that avoids the next one."""

import threading
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from arena.caller.sending.budget import Budget, Sleep
from arena.caller.sending.pace import Pace, Spell


class Turn(NamedTuple):
    spell: Spell
    began: float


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

    def enter(self) -> tuple[Turn, float]:
        """Wait for a turn. Returns it, for `leave`, and the time that the call was due."""
        self._sleep(0)
        # A queue at the turnstile, once formed, would cost every later call a sleep and a wake-up.
        with self._changed:
            if not self._resume_at and self._in_flight < self._ceiling and self._budget.is_free():
                return self._admit(), monotonic()
        with self._turnstile:
            while True:
                self._wait_for_room()
                due = self._budget.take(self._sleep)
                with self._changed:
                    # A 429 may have come in while the budget kept us waiting.
                    if self._pause is None and self._in_flight < int(self._limit):
                        return self._admit(), due

    def leave(self, turn: Turn, *, pause: float | None = None) -> None:
        """`pause` is given for a call that was answered with 429."""
        with self._changed:
            self._in_flight -= 1
            if pause is None:
                self._limit = min(self._limit + 0.25 / self._limit, self._ceiling)
            else:
                with suppress(ValueError):
                    turn.spell.calls.remove(turn.began)
                self._resume_at = max(self._resume_at, monotonic() + pause)
                # The calls that were under way together slow us down once, not once each.
                if turn.spell is self._spell:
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

    def _admit(self) -> Turn:
        now, spell = monotonic(), self._spell
        if not spell.start:
            spell.start = self._next_call = now
        spell.calls.append(now)
        self._in_flight += 1
        if rate := self._pace.rate(now - spell.start):
            # Counted from when the call was due, or every late wake-up would lower the rate.
            self._next_call = max(self._next_call, now - 0.5 / rate) + 1 / rate
        return Turn(spell, now)
