"""Room for costly work in one process, of which no one person can take more than half."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar
from weakref import WeakValueDictionary

Value = TypeVar("Value")

_person: ContextVar[int | None] = ContextVar("person", default=None)


def on_behalf_of(user_id: int | None, work: Callable[[], Value]) -> Value:
    """The places that `work` takes count as this user's. All other work counts as one person's."""
    earlier = _person.set(user_id)
    try:
        return work()
    finally:
        _person.reset(earlier)


class Places:
    def __init__(self, each: int) -> None:
        self._each = each
        self._all = threading.Semaphore(2 * each)
        self._own: WeakValueDictionary[int | None, threading.Semaphore] = WeakValueDictionary()
        self._finding = threading.Lock()

    @contextmanager
    def take(self) -> Iterator[None]:
        with self._finding:
            own = self._own.setdefault(_person.get(), threading.Semaphore(self._each))
        with own, self._all:
            yield
