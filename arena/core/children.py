"""Calls a function in a child process, where a deadline really stops it.

This bounds time and memory for our own code on others' input. It is no sandbox for others' code.
"""

import atexit
import json
import os
import resource
import selectors
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pkgutil import resolve_name
from typing import IO, Any, cast

from arena.core.places import Places

__all__ = ["ChildFailed", "TookTooLong", "in_child"]

_CHILDREN_EACH = min(4, max(2, os.cpu_count() or 1))
_MAX_BYTES = 1 << 30
_START_SECONDS = 120


class ChildFailed(Exception):
    """The function raised an error, or its process ended."""


class TookTooLong(ChildFailed):
    pass


def in_child(function: str, *arguments: Any, seconds: float) -> Any:
    """The result of `package.module:function`. Arguments and result travel as JSON.

    Waiting for a free child, starting it and importing the module do not count towards `seconds`.
    """
    request = json.dumps([function, arguments, seconds]).encode() + b"\n"
    pool = _pool
    with pool.places.take():
        child = pool.take()
        try:
            result = child.call(request, seconds)
        except BaseException:
            child.kill()
            raise
        pool.idle.append(child)
    return result


class _Child:
    def __init__(self) -> None:
        # The same modules as ours, and none of our secrets.
        environment = {k: v for k, v in os.environ.items() if k.startswith(("PYTHON", "LD_", "LC_", "LANG"))}
        environment["PYTHONPATH"] = os.pathsep.join(sys.path)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies = cast(IO[bytes], self.process.stdout)
        self._unread = bytearray()

    def call(self, request: bytes, seconds: float) -> Any:
        try:
            self._requests.write(request)
            self._requests.flush()
        except OSError as error:
            raise ChildFailed("The child process ended.") from error
        self._receive(_START_SECONDS)
        return self._receive(seconds)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self._replies.close()
        with suppress(OSError):
            self._requests.close()

    def _receive(self, seconds: float) -> Any:
        deadline, arrived = time.monotonic() + seconds, bytes(self._unread)
        with selectors.DefaultSelector() as selector:
            selector.register(self._replies, selectors.EVENT_READ)
            while b"\n" not in arrived:
                if not selector.select(deadline - time.monotonic()):
                    raise TookTooLong(f"It took more than {seconds:g} seconds.")
                if not (arrived := os.read(self._replies.fileno(), 1 << 16)):
                    raise ChildFailed("The child process ended.")
                self._unread += arrived
        line, _, self._unread = self._unread.partition(b"\n")
        message = json.loads(line)
        if "error" in message:
            raise ChildFailed(message["error"])
        return message["result"]


class _Pool:
    def __init__(self) -> None:
        self.places = Places(_CHILDREN_EACH)
        self.idle: list[_Child] = []

    def take(self) -> _Child:
        """The child used last, which has its modules loaded."""
        with suppress(IndexError):
            while (child := self.idle.pop()).process.poll() is not None:
                child.kill()
            return child
        try:
            return _Child()
        except OSError as error:
            raise ChildFailed(f"No child process could be started: {error}") from error


def _start_afresh() -> None:
    """A fork must not talk to its parent's children."""
    global _pool
    _pool = _Pool()


_pool = _Pool()
os.register_at_fork(after_in_child=_start_afresh)


@atexit.register
def _end_children() -> None:
    while _pool.idle:
        _pool.idle.pop().kill()


def _serve() -> None:
    # What a library prints must not mix with the replies.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (_MAX_BYTES, _MAX_BYTES))

    def send(**message: Any) -> None:
        print(json.dumps(message), file=replies, flush=True)

    for line in sys.stdin.buffer:
        try:
            name, arguments, seconds = json.loads(line)
            function = resolve_name(name)
            send(result="ready")
            # Ends this process if the parent was killed and cannot.
            signal.alarm(int(seconds) + 10)
            send(result=function(*arguments))
        except Exception as error:
            send(error=f"{type(error).__name__}: {error}")
        signal.alarm(0)


if __name__ == "__main__":
    _serve()
