"""Requests that may take seconds and hundreds of megabytes: a process serves each caller one at a time."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from arena.api.common.access import client_address, optional_user
from arena.core.db import db
from arena.core.errors import TooManyRequests

View = TypeVar("View", bound=Callable[..., Any])

PATIENCE_SECONDS = 60

_turns: WeakValueDictionary[int | str, threading.Semaphore] = WeakValueDictionary()
_finding = threading.Lock()


def one_at_a_time(view: View) -> View:
    """Directly above the function, so that a slow client's body is read before its turn."""

    @wraps(view)
    def in_turn(*args: Any, **kwargs: Any) -> Any:
        user = optional_user()
        if user and user.is_admin:
            return view(*args, **kwargs)
        with _finding:
            turn = _turns.setdefault(user.id if user else client_address(), threading.Semaphore())
        # No connection should wait with it.
        db.session.commit()
        if not turn.acquire(timeout=PATIENCE_SECONDS):
            raise TooManyRequests("An earlier large request of yours is still being served.", retry_after=10)
        try:
            return view(*args, **kwargs)
        finally:
            turn.release()

    return cast(View, in_turn)
