"""How many calls a member may cause in a day on models that others pay for."""

from arena.accounts.models import User
from arena.core.limits import DAY, Limit
from arena.core.settings import settings
from arena.llms.endpoints import base_of
from arena.llms.models import LLM


def charge(user: User, llm: LLM | None, calls: int = 1) -> None:
    """Take `calls` from the quota or raise `TooManyRequests`. Commits the session if there is a charge.

    Admins and the model's author pay nothing. With no `llm`, as in a blind battle, authors pay too.
    """
    if calls > 0 and _pays(user, llm):
        _daily(calls).take(user.id, calls)


def refund(user: User, llm: LLM | None, calls: int = 1) -> None:
    """Undo a charge for calls that were never made. Commits the session if there was a charge."""
    if calls > 0 and _pays(user, llm):
        _daily(calls).give_back(user.id, calls)


def _pays(user: User, llm: LLM | None) -> bool:
    return not user.is_admin and (llm is None or base_of(llm).author_id != user.id)


def _daily(calls: int) -> Limit:
    allowed = settings().daily_calls
    quota = f"your daily quota of {allowed:,} calls to other people's models"
    message = f"You have used {quota}." if calls == 1 else f"{calls:,} more calls would exceed {quota}."
    return Limit("daily-calls", allowed, DAY, message, is_budget=True)
