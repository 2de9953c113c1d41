"""One reply's checks, with the calls that they ask for. This runs on pool threads and touches no table."""

from collections.abc import Mapping, Sequence
from typing import Any

from arena.caller import CallFailed, CallRefused, Connection
from arena.checks import Case, Marker, Marks, Services
from arena.checks.verdict import NotCarriedOut
from arena.core.items import Item, Message, ToolCall
from arena.core.thoughts import without_thoughts
from arena.runs.models import Outcome, Result
from arena.runs.steps import webhooks
from arena.runs.steps.attempt import Attempt, Columns

# What checking reads of a stored result.
READ = (
    *(Result.position, Result.repeat, Result.messages, Result.reply, Result.later_replies),
    *(Result.tool_calls, Result.hit_token_limit, Result.latency, Result.cost, Result.checks),
)
_POSTPONING = Services()


class _Patient(Services):
    patient = True

    def __init__(self, judge: Connection | None, may_run_code: bool) -> None:
        self._judge, self.may_run_code = judge, may_run_code
        self.failure: CallFailed | None = None

    def judge(self, messages: Sequence[Message]) -> str:
        if self._judge is None:
            raise NotCarriedOut("The judge has been deleted.", lost=True)
        try:
            return self._judge.ask(messages, deterministic=True).text
        except CallFailed as error:
            self.failure = error
            lost = not isinstance(error, CallRefused)
            raise NotCarriedOut(f"The judge did not answer: {error.message}", lost=lost) from None

    def post(self, url: str, body: Any, seconds: float) -> Any:
        return webhooks.post(url, body, seconds)


def check_quickly(marker: Marker, item: Item, result: Mapping[Any, Any]) -> Columns:
    """A check that must wait, for a judge or for anything else, leaves the result pending."""
    return _columns(marker.mark(_case(item, result), _POSTPONING))


def check_fully(
    judge: Connection | None, marker: Marker, item: Item, result: Mapping[Any, Any], *, may_run_code: bool
) -> Attempt:
    services = _Patient(judge, may_run_code)
    marks = marker.mark(_case(item, result), services, result["checks"])
    return Attempt(
        {"position": result["position"], "repeat": result["repeat"], **_columns(marks)}, services.failure
    )


def without_reply(marker: Marker, item: Item, outcome: Outcome, error: str) -> Columns:
    return {"outcome": outcome, "error": error, "checks": marker.missed(item), "pending": False}


def _case(item: Item, result: Mapping[Any, Any]) -> Case:
    # A reply that was imported, or stored before a mark was known, may still hold thoughts.
    replies = (result["reply"], *result["later_replies"])
    return Case(
        item=item,
        replies=[without_thoughts(reply, truncated=result["hit_token_limit"]) for reply in replies],
        prompt=result["messages"][-1][1],
        truncated=result["hit_token_limit"],
        tool_calls=[ToolCall(*call) for call in result["tool_calls"] or ()],
        latency=result["latency"],
        cost=result["cost"],
    )


def _columns(marks: Marks) -> Columns:
    judged = marks.judged
    return {
        "outcome": marks.outcome,
        "checks": marks.records,
        "pending": marks.pending,
        "unsure": marks.unsure,
        "answer": marks.answer,
        "judge_score": judged and judged.get("score"),
        "judge_reason": judged and judged["reason"],
        "judge_failed": any(record.get("lost") for record in marks.records),
    }
