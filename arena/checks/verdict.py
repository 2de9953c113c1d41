"""What a check is given, and what it says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from arena.core.items import Item, Message, ToolCall


@dataclass(frozen=True, slots=True)
class Case:
    """One reply to one item."""

    item: Item
    # One for each turn of the item.
    replies: Sequence[str]
    prompt: str = ""
    truncated: bool = False
    tool_calls: Sequence[ToolCall] = ()
    # Seconds.
    latency: float | None = None
    cost: float | None = None

    @property
    def reply(self) -> str:
        return self.replies[-1]


class Verdict(NamedTuple):
    # None where the check could not be carried out, or gives a score instead.
    passed: bool | None
    reason: str
    # What was read from the reply as its answer.
    answer: str | None = None
    # The check failed because the reply gives no answer that can be read.
    unread: bool = False
    # The check failed, but rules cannot tell that the reply is wrong.
    unsure: bool = False
    # A judge's, from 0 to 100.
    score: float | None = None
    # Any JSON, for the check's own summary.
    detail: Any = None
    # The service that the check asks did not answer.
    lost: bool = False


class NotCarriedOut(Exception):
    """The check has no verdict, through no fault of the model's. The message says why."""

    def __init__(self, reason: str, *, lost: bool = False) -> None:
        super().__init__(reason)
        self.lost = lost


class Overran(NotCarriedOut):
    """The check was stopped at its deadline."""


class Postponed(Exception):
    """The check must wait until the asking is over."""


class Services:
    """What a check may ask of the run. These, which a run offers while it asks, put everything off."""

    # Whether a check that `waits` is carried out now.
    patient = False
    # ARENA_RUN_CODE, of the process that does the checking.
    may_run_code = False

    def judge(self, messages: Sequence[Message]) -> str:
        """The judge's reply."""
        raise Postponed

    def post(self, url: str, body: Any, seconds: float) -> Any:
        """The JSON that a service answers."""
        raise Postponed
