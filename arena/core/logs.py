"""Logs on standard error: one JSON object a line, or plain text on a terminal.

Pass structured values as `extra={"fields": {...}}`.
"""

import json
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any
from urllib.parse import unquote, urlsplit

from arena.config import Settings
from arena.core.errors import ArenaError

# Masking a shorter one would garble ordinary words, and so give it away.
_SHORTEST_MASKED = 8
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def configure_logging(configured: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(LogFormatter(configured))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    # Libraries stay at WARNING: below it, they log URLs, headers and bodies.
    logging.getLogger("arena").setLevel(configured.log_level.upper())
    logging.captureWarnings(True)
    gunicorn = logging.getLogger("gunicorn.error")
    gunicorn.addFilter(_is_news)
    for own in gunicorn.handlers:
        own.setFormatter(handler.formatter)


def _is_news(record: logging.LogRecord) -> bool:
    """A stream that a provider broke off is in the request's own line, and needs no traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], ArenaError))


class LogFormatter(logging.Formatter):
    def __init__(self, configured: Settings) -> None:
        super().__init__()
        self._as_text = configured.log_format == "text" or (not configured.log_format and sys.stderr.isatty())
        known = {secret for secret in _secrets(configured) if len(secret) >= _SHORTEST_MASKED}
        self._secrets = sorted(known, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC)
        message = self._masked(record.getMessage())
        trace = self._masked(self.formatException(record.exc_info)) if record.exc_info else None
        given = {**getattr(record, "fields", {}), "request_id": request_id.get()}
        details = {name: self._masked(value) for name, value in given.items() if value is not None}
        if self._as_text:
            pairs = [f"{name}={value}" for name, value in details.items()]
            line = " ".join([f"{moment.astimezone():%H:%M:%S}", record.levelname, message, *pairs])
            return _CONTROLS.sub(" ", line) + (f"\n{trace}" if trace else "")
        head = {
            "time": moment.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": message,
        }
        return json.dumps(head | details | ({"traceback": trace} if trace else {}), default=str)

    def _masked(self, value: Any) -> Any:
        """Arena logs no secret itself, but a library's exception may quote a setting."""
        if isinstance(value, str):
            for secret in self._secrets:
                value = value.replace(secret, "********")
        return value


def _secrets(configured: Settings) -> Iterator[str]:
    for setting in fields(Settings):
        if not setting.repr:
            yield (value := getattr(configured, setting.name))
            with suppress(ValueError):
                password = urlsplit(value).password or ""
                yield from (password, unquote(password))
