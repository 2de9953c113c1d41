"""Results kept in each process for as long as the database says that the votes have not changed."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from flask import current_app

from arena.core.db import db

Value = TypeVar("Value")

# A result that takes more rows than this to compute is left to the worker, and renewed this seldom.
COSTLY_ROWS = 20_000
COSTLY_LAG = 30.0


@dataclass(frozen=True)
class _Entry:
    revision: str
    inputs: object
    value: Any
    begun_at: float
    may_lag_until: float


@dataclass
class _Slot:
    entry: _Entry | None = None
    refreshing: threading.Lock = field(default_factory=threading.Lock)


def remembered(
    name: Hashable, revision: str, inputs: object, compute: Callable[[], tuple[Value, int]]
) -> Value:
    """`compute()` gives the value and how many rows it read. It reruns when `revision` or `inputs` change.

    Read the revision before anything else, so that no value is older than the revision it is filed under.
    """
    asked_at = time.monotonic()
    slots = current_app.extensions.setdefault("arena.battles.cache", {})
    slot: _Slot = slots.get(name) or slots.setdefault(name, _Slot())

    def usable() -> _Entry | None:
        entry = slot.entry
        if entry is None or entry.inputs != inputs:
            return None
        lags = entry.may_lag_until and (time.monotonic() < entry.may_lag_until or slot.refreshing.locked())
        return entry if entry.revision == revision or lags else None

    if not (entry := usable()):
        # Threads that queue here must not use up the connections that the one at work needs.
        db.session.commit()
        with slot.refreshing:
            entry = slot.entry
            # One begun during the wait has seen this revision's votes, so the whole queue shares it.
            if not (
                entry and entry.inputs == inputs and (entry.revision == revision or entry.begun_at > asked_at)
            ):
                begun_at = time.monotonic()
                value, rows = compute()
                may_lag_until = time.monotonic() + COSTLY_LAG if rows > COSTLY_ROWS else 0
                entry = slot.entry = _Entry(revision, inputs, value, begun_at, may_lag_until)
    found: Value = entry.value
    return found
