"""The one place where errors become HTTP."""

import errno
import logging
import math
from typing import Any

from flask import Flask, Response, current_app, jsonify, request
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm.exc import StaleDataError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from arena.core import errors
from arena.core.db import OUTAGES, outage_cause

log = logging.getLogger(__name__)

# The first match wins.
STATUSES: dict[type[errors.ArenaError], int] = {
    errors.InvalidInput: 400,
    errors.Unauthorized: 401,
    errors.NotFound: 404,
    errors.TooLarge: 413,
    errors.TooManyRequests: 429,
    errors.UpstreamTimeout: 504,
    errors.UpstreamFailure: 502,
    errors.Unavailable: 503,
    errors.ArenaError: 500,
}
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def register_error_handlers(app: Flask) -> None:
    app.register_error_handler(errors.ArenaError, _named_error)
    app.register_error_handler(RequestEntityTooLarge, _too_large)
    app.register_error_handler(HTTPException, _http_error)
    for kind in (IntegrityError, StaleDataError):
        app.register_error_handler(kind, _lost_race)
    for outage in OUTAGES:
        app.register_error_handler(outage, _database_down)
    app.register_error_handler(OSError, _disk_full)


def _named_error(error: errors.ArenaError) -> Response:
    view = current_app.view_functions.get(request.endpoint or "")
    usual = [(kind, status, None) for kind, status in STATUSES.items()]
    status, message = next(
        (status, message)
        for kind, status, message in [*getattr(view, "answers", []), *usual]
        if isinstance(error, kind)
    )
    response = _reply(status, message or error.message, error.fields)
    if isinstance(error, errors.TooManyRequests):
        response.headers["Retry-After"] = str(max(1, math.ceil(error.retry_after)))
    return response


def _too_large(_error: RequestEntityTooLarge) -> Response:
    megabytes = (request.max_content_length or 0) // 2**20
    return _reply(413, f"The request is too large: this route takes at most {megabytes} MB.")


def _http_error(error: HTTPException) -> Response:
    response = _reply(error.code or 500, error.description or error.name)
    response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
    return response


def _lost_race(error: Exception) -> Response:
    log.warning("A write lost a race: %s", type(error).__name__)
    return _reply(400, "Something that this request refers to was changed or deleted meanwhile. Try again.")


def _database_down(error: Exception) -> Response:
    cause = outage_cause(error)
    log.error("The database failed: %s", cause)
    if "disk is full" in cause or "No space left" in cause:
        return _reply(503, "The database's disk is full.")
    if "disk I/O error" in cause:
        return _reply(503, "The database cannot be written to; its disk may be full.")
    return _reply(503, "The database is unavailable.")


def _disk_full(error: OSError) -> Response:
    """A large upload is spooled to a temporary file, and `tempfile` finds no folder on a full disk."""
    if error.errno not in _NO_ROOM and "No usable temporary directory" not in str(error):
        raise error
    log.error("A file could not be written: %s", error)
    return _reply(503, "The server's disk is full.")


def _reply(status: int, message: str, fields: dict[str, Any] | None = None) -> Response:
    body = {"message": message, "error": fields or {}}
    if shape := getattr(current_app.blueprints.get(request.blueprint or ""), "shape_error", None):
        body = shape(status, body)
    response = jsonify(body)
    response.status_code = status
    return response
