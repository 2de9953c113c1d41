"""The queue. It only wakes workers: the work itself is in the database, so a lost message loses nothing."""

import logging

from blinker import Signal
from flask import Flask, current_app
from huey import Huey, RedisHuey, SqliteHuey

from arena.config import Settings
from arena.core.errors import Misconfigured

EXTENSION = "arena.queue"
log = logging.getLogger(__name__)

housekeeping = Signal("Sent by each worker about once a minute, in an app context.")


class Queue:
    def __init__(self, huey: Huey) -> None:
        self._huey = huey
        self._wake = huey.task(name="wake")(_wake)

    def wake_worker(self) -> None:
        try:
            self._wake()
        except Exception as error:
            log.warning("The queue is down (%s); the next sweep will find the work.", type(error).__name__)

    def take_wake_up(self) -> bool:
        try:
            return self._huey.dequeue() is not None
        except Exception:
            # A worker that cannot reach the queue still sweeps the database.
            return False

    def backlog(self) -> int:
        """The wake-ups that no worker has taken. Raises if the queue cannot be reached."""
        return int(self._huey.pending_count())


def _wake() -> None:
    """Its arrival is the whole message."""


def init_queue(app: Flask, configured: Settings) -> None:
    app.extensions[EXTENSION] = Queue(_redis(configured) if configured.redis_url else _sqlite(configured))


def _sqlite(configured: Settings) -> Huey:
    return SqliteHuey("arena", filename=str(configured.instance / "queue.db"), results=False, fsync=False)


def _redis(configured: Settings) -> Huey:
    try:
        from redis import ConnectionPool

        pool = ConnectionPool.from_url(configured.redis_url, socket_timeout=2, socket_connect_timeout=2)
    except ModuleNotFoundError:
        raise Misconfigured("Redis needs its driver: pip install '.[redis]'") from None
    except ValueError:
        raise Misconfigured("ARENA_REDIS_URL is not a Redis URL.") from None
    return RedisHuey("arena", connection_pool=pool, results=False, blocking=False)


def queue() -> Queue:
    current: Queue = current_app.extensions[EXTENSION]
    return current
