"""How many calls a member may cause in a day on models that others pay for."""

import threading
from typing import Self

from flask import Flask, current_app

from arena.accounts.models import User
from arena.caller import CallImpossible, Cause
from arena.caller.sending.meter import Meter
from arena.core.errors import TooManyRequests
from arena.core.limits import DAY, Limit
from arena.core.settings import settings
from arena.llms.endpoints import base_of
from arena.llms.models import LLM


def charge(user: User, llm: LLM | None, calls: int = 1) -> None:
    """Take `calls` from the quota or raise `TooManyRequests`. Commits the session if there is a charge.

    Admins and the model's author pay nothing. With no `llm`, as in a blind battle, authors pay too.
    """
    if calls > 0 and pays(user, llm):
        _daily(calls).take(user.id, calls)


def refund(user: User, llm: LLM | None, calls: int = 1) -> None:
    """Undo a charge for calls that were never made. Commits the session if there was a charge."""
    if calls > 0 and pays(user, llm):
        _daily(calls).give_back(user.id, calls)


def pays(user: User, llm: LLM | None) -> bool:
    return not user.is_admin and (llm is None or base_of(llm).author_id != user.id)


class Tab(Meter):
    """Counts each request that leaves: against what was charged beforehand, and then against the quota.

    Thread-safe, and needs no app context.
    """

    def __init__(self, user: User, prepaid: int = 0) -> None:
        self._app: Flask = current_app._get_current_object()  # type: ignore[attr-defined]
        self._user, self._user_id = user, user.id
        self._lock = threading.Lock()
        self.prepaid = prepaid

    def where_due(self, llm: LLM | None) -> Self | None:
        return self if pays(self._user, llm) else None

    def spend(self) -> None:
        with self._lock:
            if self.prepaid > 0:
                self.prepaid -= 1
                return
        try:
            with self._app.app_context():
                _daily(1).take(self._user_id)
        except TooManyRequests as refusal:
            raise CallImpossible(refusal.message, Cause.QUOTA) from None

    def give_back(self) -> None:
        with self._lock:
            self.prepaid += 1


def _daily(calls: int) -> Limit:
    allowed = settings().daily_calls
    quota = f"your daily quota of {allowed:,} calls to other people's models"
    message = f"You have used {quota}." if calls == 1 else f"{calls:,} more calls would exceed {quota}."
    return Limit("daily-calls", allowed, DAY, message, is_budget=True)
