"""A coarse cap on writes from one address. The limits that matter most are in `arena.core.limits`."""

import time
from typing import Any, NoReturn

from flask import Flask, request
from flask_limiter import Limiter, RequestLimit

from arena.api.common.access import client_address
from arena.config import Settings
from arena.core.errors import TooManyRequests

WRITES_PER_MINUTE = 6000
# Without these, a Redis that hangs would hang every write.
_REDIS_PATIENCE: dict[str, Any] = {"socket_timeout": 2, "socket_connect_timeout": 2}


def limit_floods(app: Flask, configured: Settings) -> None:
    if not configured.ratelimit_enabled:
        return
    Limiter(
        client_address,
        app=app,
        application_limits=[f"{WRITES_PER_MINUTE}/minute"],
        application_limits_exempt_when=lambda: request.method in ("GET", "HEAD", "OPTIONS"),
        storage_uri=configured.redis_url or "memory://",
        storage_options=_REDIS_PATIENCE if configured.redis_url else {},
        in_memory_fallback_enabled=bool(configured.redis_url),
        on_breach=_refuse,
    )


def _refuse(limit: RequestLimit) -> NoReturn:
    raise TooManyRequests("Too many requests from this address.", retry_after=limit.reset_at - time.time())
