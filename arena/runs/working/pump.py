"""Keeps a pool busy with calls, stores what comes back in batches, and stops when asking on is futile."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue

from arena.caller import CallCancelled, CallFailed, CallImpossible, CallRefused
from arena.runs.steps.attempt import Attempt
from arena.runs.working.pools import Pool

Call = Callable[[], Attempt]

# Until the first reply shows that the key and URL work, only a few calls are out.
PROBE_CALLS = 8
PROBE_SECONDS = 1.0
FAILURES_IN_A_ROW = 64
GATHER_SECONDS = 0.05
CHECK_SECONDS = 0.25
DRAIN_SECONDS = 20.0


@dataclass
class Breaker:
    """Counts the failures since the last reply."""

    last_failure: CallFailed | None = None
    fatal: CallImpossible | None = None
    proven: bool = False
    _failures: int = 0
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def trips_on(self, failure: CallFailed | None) -> bool:
        if failure is None or isinstance(failure, CallRefused):
            self.proven, self._failures = True, 0
            return False
        with self._lock:
            self.last_failure = failure
            self._failures += 1
            if isinstance(failure, CallImpossible):
                self.fatal = failure
            return self.fatal is not None or self._failures >= FAILURES_IN_A_ROW


class Pump:
    """At most two batches are ever asked and not yet stored, which bounds what a crash repeats."""

    def __init__(self, pool: Pool, halt: threading.Event, batch: int | None = None) -> None:
        self._pool, self._halt, self._batch = pool, halt, batch or pool.size
        self._returned: SimpleQueue[Attempt | Exception] = SimpleQueue()
        self._outstanding = 0
        self.breaker = Breaker()

    def run(self, calls: Iterator[Call], checkpoint: Callable[[list[Attempt]], bool]) -> None:
        """`checkpoint` stores a batch, perhaps an empty one, and says whether to go on."""
        probe_ends = time.monotonic() + PROBE_SECONDS
        abandon_at = float("inf")
        while time.monotonic() < abandon_at:
            probing = not self.breaker.proven and time.monotonic() < probe_ends
            if self._halt.is_set():
                abandon_at = min(abandon_at, time.monotonic() + DRAIN_SECONDS)
            else:
                self._feed(calls, min(PROBE_CALLS, self._pool.size) if probing else 2 * self._batch)
            if not self._outstanding:
                return
            if not checkpoint(self._gather(1 if probing else self._batch)):
                self._halt.set()

    def halt(self) -> None:
        self._halt.set()

    def _feed(self, calls: Iterator[Call], window: int) -> None:
        for call in list(islice(calls, max(0, window - self._outstanding))):
            self._outstanding += 1
            self._pool.submit(partial(self._make, call))

    def _make(self, call: Call) -> None:
        try:
            if self._halt.is_set():
                raise CallCancelled
            attempt = call()
        except Exception as error:
            self._returned.put(error)
            return
        if self.breaker.trips_on(attempt.failure):
            self._halt.set()
        self._returned.put(attempt)

    def _gather(self, enough: int) -> list[Attempt]:
        """Waits briefly for more after the first, since one commit for many is what makes a run fast."""
        batch: list[Attempt] = []
        until = time.monotonic() + CHECK_SECONDS
        while self._outstanding:
            wait = until - time.monotonic() if len(batch) < enough else 0
            try:
                returned = self._returned.get(timeout=max(0, wait))
            except Empty:
                break
            self._outstanding -= 1
            if isinstance(returned, Attempt):
                batch.append(returned)
                until = min(until, time.monotonic() + GATHER_SECONDS)
            elif not isinstance(returned, CallCancelled):
                raise returned
        return batch
