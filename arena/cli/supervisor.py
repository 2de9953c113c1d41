"""Keeps child processes running, and lets them drain when it is told to stop."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

from arena.core.processes import DRAIN_SECONDS, SUPERVISED

RESTART_SECONDS = 1.0
_GLANCE = 0.1
# A terminal sends these to all of its processes. Only the supervisor may act: gunicorn would not drain.
_FROM_TERMINAL = {signal.SIGINT, signal.SIGHUP}

log = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    # Of `python -m`.
    arguments: list[str]
    descriptors: tuple[int, ...] = ()
    # Ends it at once, with any children of its own.
    abort_signal: int = signal.SIGKILL

    def start(self) -> None:
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _FROM_TERMINAL)
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-m", *self.arguments],
                stdin=subprocess.PIPE,
                pass_fds=self.descriptors,
                env={**os.environ, SUPERVISED: "1"},
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Supervisor:
    def __init__(self, children: list[Child]) -> None:
        self._children = children
        self._signals: list[int] = []

    def start(self) -> None:
        # Under nohup a hang-up stays ignored.
        hang_up = [signal.SIGHUP] if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN else []
        for number in (signal.SIGINT, signal.SIGTERM, *hang_up):
            signal.signal(number, lambda received, _frame: self._signals.append(received))
        for child in self._children:
            child.start()

    def keep_running(self) -> None:
        """Until a signal to stop."""
        while not _within(RESTART_SECONDS, lambda: bool(self._signals)):
            for child in self._children:
                if (status := child.process.poll()) is not None:
                    log.error("The %s ended with status %d; starting it again.", child.name, status)
                    child.start()

    def stop(self) -> None:
        for child in self._children:
            child.process.terminate()
        if not _within(1, self._have_ended):
            log.warning("Finishing what is under way, for up to %d s. Ctrl-C again stops now.", DRAIN_SECONDS)
        _within(DRAIN_SECONDS + 2, lambda: self._have_ended() or signal.SIGINT in self._signals[1:])
        for child in self._children:
            child.process.send_signal(child.abort_signal)
        _within(5, self._have_ended)
        for child in self._children:
            child.process.kill()

    def _have_ended(self) -> bool:
        return all(child.process.poll() is not None for child in self._children)


def _within(seconds: float, condition: Callable[[], bool]) -> bool:
    give_up = time.monotonic() + seconds
    while not (met := condition()) and time.monotonic() < give_up:
        time.sleep(_GLANCE)
    return met
