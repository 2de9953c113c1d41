"""The queue. It only wakes workers: the work itself is in the database, so a lost message loses nothing."""

import logging
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from blinker import Signal
from flask import Flask, current_app
from huey import Huey, RedisHuey, SqliteHuey

from arena.config import Settings
from arena.core.errors import Misconfigured

EXTENSION = "arena.queue"
log = logging.getLogger(__name__)

housekeeping = Signal("Sent by each worker about once a minute, in an app context.")


class Queue:
    """No method raises: without a queue, a worker still finds the work at its next sweep."""

    def __init__(self, connect: Callable[[], Huey]) -> None:
        self._connect = connect

    @cached_property
    def _storage(self) -> Any:
        """Opened at first use, which is after gunicorn has forked."""
        return self._connect().storage

    def wake_worker(self) -> None:
        try:
            self._storage.enqueue(b"wake")
        except Exception as error:
            log.warning("The queue is down (%s); the next sweep will find the work.", type(error).__name__)

    def take_wake_up(self) -> bool:
        try:
            return self._storage.dequeue() is not None
        except Exception:
            return False

    def backlog(self) -> int | None:
        """The wake-ups that no worker has taken; None if the queue cannot be reached."""
        try:
            return int(self._storage.queue_size())
        except Exception:
            return None


def init_queue(app: Flask, configured: Settings) -> None:
    app.extensions[EXTENSION] = Queue(_redis(configured) if configured.redis_url else _sqlite(configured))


def _sqlite(configured: Settings) -> Callable[[], Huey]:
    return partial(SqliteHuey, "arena", filename=str(configured.instance / "queue.db"), fsync=False)


def _redis(configured: Settings) -> Callable[[], Huey]:
    try:
        from redis import ConnectionPool

        pool = ConnectionPool.from_url(configured.redis_url, socket_timeout=2, socket_connect_timeout=2)
    except ModuleNotFoundError:
        raise Misconfigured("Redis needs its driver: pip install '.[redis]'") from None
    except ValueError:
        raise Misconfigured("ARENA_REDIS_URL is not a Redis URL.") from None
    return partial(RedisHuey, "arena", connection_pool=pool, blocking=False)


def queue() -> Queue:
    current: Queue = current_app.extensions[EXTENSION]
    return current
