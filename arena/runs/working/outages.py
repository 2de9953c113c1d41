"""Replies are paid for, so through a database outage or a full disk a run waits and loses none."""

import logging
import threading
from collections.abc import Callable
from typing import TypeVar

from flask import has_app_context

from arena.core.db import OUTAGES, db, outage_cause

RETRY_SECONDS = 1.0
Value = TypeVar("Value")

log = logging.getLogger(__name__)


def patiently(step: Callable[[], Value], give_up: threading.Event) -> Value:
    """Repeats `step` until the database lets it through. Pool threads, which are many, wait in silence."""
    while True:
        try:
            return step()
        except OUTAGES as error:
            if has_app_context():
                db.session.remove()
                log.warning("A run waits for the database: %s", outage_cause(error))
            if give_up.wait(RETRY_SECONDS):
                raise
