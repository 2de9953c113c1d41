"""Large replies that are built once for each state of the data, and carry an ETag."""

from collections.abc import Callable
from hashlib import sha256
from typing import Any

import orjson
from flask import Response, current_app, request

_EXTENSION = "arena.ranking_replies"


def cached_reply(name: str, state: object, build: Callable[[], dict[str, Any]]) -> Response:
    """`build()` as JSON, reused while `state` stays equal. Each name keeps one reply in each process."""
    replies: dict[str, tuple[object, bytes, str]] = current_app.extensions.setdefault(_EXTENSION, {})
    kept = replies.get(name)
    if kept is None or kept[0] != state:
        kept = replies[name] = state, *_encoded(build())
    return _conditional(*kept[1:])


def tagged_reply(values: dict[str, Any]) -> Response:
    return _conditional(*_encoded(values))


def _encoded(values: dict[str, Any]) -> tuple[bytes, str]:
    body = orjson.dumps({"message": "ok", **values})
    return body, sha256(body).hexdigest()[:32]


def _conditional(body: bytes, etag: str) -> Response:
    response = Response(body, mimetype="application/json", headers={"Cache-Control": "no-cache"})
    response.set_etag(etag)
    response.make_conditional(request)
    return response
