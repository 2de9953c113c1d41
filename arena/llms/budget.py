"""A model's one budget of requests, kept in its row and shared by every process.

Requests leave in evenly spaced slots. A person books the next slot, however far off. A run takes a slot
only when its time has come, so it never stands between a person and the next one.
"""

from collections import deque
from time import monotonic
from typing import Any, NamedTuple

from sqlalchemy import Double, Engine, bindparam, case, select, update
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from arena.caller import CallImpossible, Cause
from arena.caller.sending.budget import Budget, Sleep
from arena.core.db import begin_unsynced
from arena.core.errors import TooManyRequests
from arena.llms.models import LLM

# api_RPM slots span more than a minute, so that requests held up on the way do not crowd a later minute.
_MINUTE = 61.6
# A slot that passed this recently is still taken; otherwise each late wake-up would cost throughput.
_CATCH_UP = 0.5
# After this long with no slot taken the model was idle, and there is nothing to catch up on.
_IDLE = 5.0
# A request that leaves later than this after its slot has used up that margin, and takes one more slot.
_LATE = 1.0
# A run that has to wait does so for at least this long, and then books all slots that came due in one write.
_SHORTEST_NAP = 0.04
# How long "no limit and no pause" is believed without another look.
_TRUSTED = 0.1
_LONGEST_NAP = 1.0
# SQLite's clock ticks in milliseconds, and PostgreSQL's moves on within a statement.
_SKEW = 0.002
_PERSON_PATIENCE = 30.0


class _Clock(FunctionElement[float]):
    """The database's Unix time, on which all machines agree."""

    type = Double()
    inherit_cache = True


@compiles(_Clock, "sqlite")
def _sqlite_clock(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(_Clock, "postgresql")
def _postgresql_clock(*_: Any, **__: Any) -> str:
    return "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS double precision)"


_NOW = _Clock()
_SECONDS = bindparam("seconds", type_=Double)
_THIS_MODEL = LLM.id == bindparam("llm_id")
_FIRST_FREE = case(
    (LLM.next_slot > _NOW - _CATCH_UP, LLM.next_slot),
    (LLM.next_slot > _NOW - _IDLE, _NOW - _CATCH_UP),
    else_=_NOW,
)
_LOOK = select(LLM.api_rpm, LLM.paused_until - _NOW, _FIRST_FREE - _NOW).where(_THIS_MODEL)
_BOOK = (
    update(LLM)
    .where(_THIS_MODEL)
    .values(next_slot=_FIRST_FREE + _SECONDS)
    .returning(LLM.next_slot - _SECONDS - _NOW)
)
_BOOK_IF_DUE = _BOOK.where(_FIRST_FREE + _SECONDS - bindparam("interval", type_=Double) <= _NOW + _SKEW)
_PAUSE = (
    update(LLM).where(_THIS_MODEL, LLM.paused_until < _NOW + _SECONDS).values(paused_until=_NOW + _SECONDS)
)


class _State(NamedTuple):
    """In seconds. `interval` is 0 where there is no limit."""

    interval: float
    pause: float
    until_slot: float


class SharedBudget(Budget):
    """Needs no app context. In the background, one thread at a time may `take`."""

    def __init__(self, engine: Engine, llm_id: int, *, background: bool) -> None:
        self._engine = engine
        self._llm_id = llm_id
        self._background = background
        self._interval = 0.0
        self._free_until = 0.0
        self._paused_until = 0.0
        self._booked: deque[float] = deque()

    def is_free(self) -> bool:
        return self._paused_until < monotonic() < self._free_until

    def take(self, sleep: Sleep) -> float:
        started = monotonic()
        if self.is_free():
            return started
        return self._take_for_run(sleep) if self._background else self._take_for_person(sleep, started)

    def sent(self, due: float) -> None:
        if self._interval and monotonic() - due > _LATE:
            self._write(_BOOK, self._interval)

    def pause(self, seconds: float) -> None:
        # Calls that were under way together bring the same news; the margin saves writing it for each.
        if monotonic() + seconds > self._paused_until:
            self._paused_until = monotonic() + seconds + 0.05
            self._write(_PAUSE, seconds + 0.05)

    def _take_for_run(self, sleep: Sleep) -> float:
        while True:
            while self._booked:
                due = self._booked.popleft()
                if self._paused_until < monotonic() < due + _LATE:
                    return due
            state = self._look()
            if state.pause > 0 or state.until_slot > _SKEW:
                sleep(min(max(state.pause, state.until_slot, _SHORTEST_NAP), _LONGEST_NAP))
            elif not state.interval:
                return monotonic()
            else:
                count = 1 + int(max(-state.until_slot, 0) / state.interval)
                if (first := self._write(_BOOK_IF_DUE, count * state.interval)) is not None:
                    self._booked.extend(first + number * state.interval for number in range(count))

    def _take_for_person(self, sleep: Sleep, started: float) -> float:
        while True:
            state = self._look()
            wait = max(state.pause, state.until_slot)
            if wait > 0 and monotonic() + wait > started + max(_PERSON_PATIENCE, state.interval + 1):
                raise TooManyRequests("This model is at its rate limit. Try again later.", retry_after=wait)
            if state.pause > 0:
                sleep(state.pause)
            elif not state.interval:
                return monotonic()
            elif (due := self._write(_BOOK, state.interval)) is not None:
                waited = due > monotonic()
                sleep(due - monotonic())
                if not waited or self._look().pause <= 0:
                    return due

    def _look(self) -> _State:
        with self._engine.connect() as connection:
            row = connection.execute(_LOOK, {"llm_id": self._llm_id}).first()
        if row is None:
            raise CallImpossible("The model has been deleted.", Cause.MODEL)
        per_minute, pause, until_slot = row
        self._paused_until = monotonic() + pause
        self._interval = _MINUTE / per_minute if per_minute else 0.0
        self._free_until = 0.0 if per_minute or pause > 0 else monotonic() + _TRUSTED
        return _State(self._interval, pause, until_slot if per_minute else 0.0)

    def _write(self, statement: Any, seconds: float) -> float | None:
        """Returns the time of the slot that the statement booked, if any, on the monotonic clock."""
        # A slot is past before a machine has restarted, and waiting for the disk would keep a person waiting.
        with begin_unsynced(self._engine) as connection:
            values = {"llm_id": self._llm_id, "seconds": seconds, "interval": self._interval}
            result = connection.execute(statement, values)
            wait: float | None = result.scalar() if result.returns_rows else None
            return None if wait is None else monotonic() + wait
