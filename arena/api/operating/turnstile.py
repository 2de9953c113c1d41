"""Lets the requests that call a model set themselves up a few at a time.

Python runs one thread at once. When hundreds of streams start together, each would take an equal turn,
a page that is read meanwhile would wait for all of them, and whichever held SQLite's write lock would
hold it for as long. Here they sleep instead, and start no later for it.
"""

import threading

from flask import Flask, g, has_request_context, request
from sqlalchemy import event

from arena.core.db import db

ROUTES = frozenset(
    {
        "/testing/generate",
        "/testing/stream_generate",
        "/api/chat/",
        "/prompt/generate",
        "/prompt/generate/stream",
    }
)
# One computes while the other waits for the database.
AT_ONCE = 2
# A request that has waited this long goes ahead regardless.
PATIENCE_SECONDS = 10
# The body is read before the token is checked.
_LARGEST_BODY = 256 * 1024

_turnstile = threading.Semaphore(AT_ONCE)


def pace_model_calls(app: Flask) -> None:
    app.before_request(_enter)
    app.teardown_request(_leave)


def _enter() -> None:
    is_small = 0 < (request.content_length or 0) <= _LARGEST_BODY
    if is_small and request.url_rule and request.url_rule.rule in ROUTES:
        # A slow client must not be waited for in there.
        request.get_data()
        g.in_turnstile = _turnstile.acquire(timeout=PATIENCE_SECONDS)


@event.listens_for(db.session, "after_commit")
def _leave(_cause: object) -> None:
    """Every feature commits before it calls a model."""
    if has_request_context() and g.pop("in_turnstile", False):
        _turnstile.release()
