"""Large replies that are built once for each state of the data, and carry an ETag."""

import json
from collections.abc import Callable
from hashlib import blake2b
from typing import Any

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
    body = json.dumps({"message": "ok", **values}, separators=(",", ":"), check_circular=False).encode()
    return body, blake2b(body, digest_size=16).hexdigest()


def _conditional(body: bytes, etag: str) -> Response:
    response = Response(body, mimetype="application/json", headers={"Cache-Control": "no-cache"})
    response.set_etag(etag)
    response.make_conditional(request)
    return response
