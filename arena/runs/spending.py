"""What a run takes of its author's quotas.

The calls that it is expected to make are charged before it is queued. Each request that leaves then uses one
of them, and when none is left, one more of the quota.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from arena.accounts.models import User
from arena.core.columns import now
from arena.core.db import db, find, lock
from arena.core.errors import ArenaError
from arena.core.limits import DAY, Limit
from arena.core.settings import settings
from arena.llms import quota
from arena.llms.models import LLM
from arena.runs.models import Run, Status
from arena.runs.steps.attempt import Attempt

_TEXTS = ("messages", "reply", "later_replies", "reasoning", "tool_calls", "checks", "judge_reason")
_MEGABYTE = 2**20


@contextmanager
def charged(actor: User, run: Run, *work: tuple[LLM | None, int]) -> Iterator[Callable[[Run], None]]:
    """Charge for so many calls to each model, unless the block fails.

    The block credits them to the run, once that is locked. What an admin orders costs the author nothing.
    """
    author = find(User, run.author_id or 0)
    due = sum(calls for llm, calls in work if author and llm and quota.pays(author, llm))
    lacking = max(due - _balance(run), 0)

    def credit(locked: Run) -> None:
        locked.prepaid_calls = _balance(locked) + lacking

    quota.charge(actor, None, lacking)
    try:
        yield credit
    except ArenaError:
        db.session.rollback()
        quota.refund(actor, None, lacking)
        raise


def _balance(run: Run) -> int:
    """One day's quota is not saved up for the next."""
    return run.prepaid_calls if run.id and now() - run.add_time < timedelta(days=1) else 0


class Spending:
    """Of one stretch of work on a run."""

    def __init__(self, run: Run) -> None:
        author = find(User, run.author_id or 0)
        # A copy, which no rollback expires.
        self._member = User(id=author.id, is_admin=False) if author and not author.is_admin else None
        self._run_id = run.id
        self._prepaid = run.prepaid_calls
        self._tab = quota.Tab(self._member, self._prepaid) if self._member else None
        self._uncounted_text = 0

    def tab_for(self, llm: LLM) -> quota.Tab | None:
        return self._tab.where_due(llm) if self._tab else None

    def make_room(self, batch: list[Attempt]) -> None:
        """A member's own model costs them nothing, and may say megabytes each time. Commits the session."""
        if self._member:
            self._uncounted_text += sum(len(str(each.columns.get(name))) for each in batch for name in _TEXTS)
            megabytes, self._uncounted_text = divmod(self._uncounted_text, _MEGABYTE)
            if megabytes:
                _stored_text().take(self._member.id, megabytes)

    def settle(self) -> None:
        """A retry may have added to the run's balance meanwhile. A run that is done returns what is left."""
        if not (self._member and self._tab and self._prepaid):
            return
        unused = 0
        if run := lock(Run, self._run_id):
            run.prepaid_calls = max(run.prepaid_calls - (self._prepaid - self._tab.prepaid), 0)
            if run.status == Status.DONE:
                unused, run.prepaid_calls = _balance(run), 0
        db.session.commit()
        quota.refund(self._member, None, unused)


def _stored_text() -> Limit:
    allowed = settings().storage_mb
    message = f"A member's runs may store {allowed:,} MB of prompts and replies in a day."
    return Limit("stored-replies", allowed, DAY, message, is_budget=True)
