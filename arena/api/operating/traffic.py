"""Gives each request an id, a line in the log and a place in the metrics.

It wraps the whole WSGI call, so that a stream counts until its last piece.
"""

import logging
import re
import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, request
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram
from sqlalchemy import inspect
from werkzeug.wsgi import ClosingIterator

from arena.core.errors import ArenaError
from arena.core.logs import request_id

HEADER = "X-Request-ID"
_VISIT = "arena.visit"
_USABLE_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
# Labels come from closed sets, or a client could make series without end.
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_PROBES = {"/healthz", "/readyz", "/metrics"}

log = logging.getLogger("arena.requests")
registry = CollectorRegistry()
_requests = Counter(
    "arena_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
)
_durations = Histogram(
    "arena_http_request_duration_seconds",
    "From a request's arrival to the last byte of its reply.",
    ["method", "route"],
    buckets=(0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120),
    registry=registry,
)
_in_flight = Gauge(
    "arena_http_requests_in_flight",
    "Requests being answered, streams included.",
    multiprocess_mode="livesum",
    registry=registry,
)


class _Visit:
    def __init__(self, environ: WSGIEnvironment) -> None:
        sent = environ.get("HTTP_X_REQUEST_ID", "")
        self.id = sent if _USABLE_ID.fullmatch(sent) else secrets.token_hex(8)
        self.method = environ["REQUEST_METHOD"] if environ["REQUEST_METHOD"] in _METHODS else "OTHER"
        self.route, self.status = "unmatched", 500
        self.details: dict[str, Any] = {}
        self._started = time.monotonic()
        self._has_ended = False
        request_id.set(self.id)
        _in_flight.inc()

    def relay(self, body: Iterable[bytes]) -> Iterator[bytes]:
        try:
            # Not `yield from`, which would close the body a second time.
            for piece in body:  # noqa: UP028
                yield piece
        except Exception as error:
            self.details["broken_off"] = error.message if isinstance(error, ArenaError) else "internal error"
            self.end()
            raise
        # Not in a `finally`: the garbage collector may run that while its thread holds a metric's lock.
        self.end()

    def end(self) -> None:
        if self._has_ended:
            return
        self._has_ended = True
        seconds = time.monotonic() - self._started
        _in_flight.dec()
        # A new series may need its file to grow, and a full disk must not fail the request.
        with suppress(OSError):
            _requests.labels(self.method, self.route, self.status).inc()
            _durations.labels(self.method, self.route).observe(seconds)
        failed = self.status >= 500 or "broken_off" in self.details
        level = logging.WARNING if failed else logging.DEBUG if self.route in _PROBES else logging.INFO
        line = {"method": self.method, "route": self.route, "status": self.status}
        log.log(level, "request", extra={"fields": line | {"ms": round(1000 * seconds, 1)} | self.details})
        # The server has yet to log the traceback of a broken stream.
        if "broken_off" not in self.details:
            request_id.set(None)


def observe_traffic(app: Flask) -> None:
    app.after_request(_describe)
    app.wsgi_app = partial(_observed, app.wsgi_app)  # type: ignore[method-assign]


def _observed(inner: WSGIApplication, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
    visit = environ[_VISIT] = _Visit(environ)
    try:
        body = inner(environ, start)
    except BaseException:
        visit.end()
        raise
    close: Callable[[], None] = getattr(body, "close", lambda: None)
    return ClosingIterator(visit.relay(body), [visit.end, close])


def _describe(response: Response) -> Response:
    """The path and the query are left out: they may hold a token. Ids in the path are kept."""
    visit: _Visit = request.environ[_VISIT]
    response.headers[HEADER] = visit.id
    visit.status = response.status_code
    if request.url_rule:
        visit.route = request.url_rule.rule
    visit.details = {name: part for name, part in (request.view_args or {}).items() if isinstance(part, int)}
    # After a rollback, `user.id` would ask the database again.
    identity = inspect(g.user).identity if g.get("user") else None
    visit.details |= {"user": identity and identity[0], "address": request.remote_addr}
    return response
