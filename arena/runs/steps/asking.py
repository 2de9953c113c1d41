"""One question's calls to the model. This runs on pool threads and touches no table."""

from collections.abc import Iterable
from typing import TypeVar

from arena.caller import CallFailed, CallRefused, Connection, Reply
from arena.checks import Marker
from arena.core.items import Message
from arena.runs.models import Outcome
from arena.runs.steps.attempt import Attempt, Columns
from arena.runs.steps.checking import check_quickly, without_reply
from arena.runs.steps.questions import Question

Number = TypeVar("Number", int, float)


def ask_model(model: Connection, marker: Marker, question: Question, repeat: int) -> Attempt:
    """The checks that take no time follow at once, so that a run's counts show how it is going."""
    replies: list[Reply] = []
    failure = None
    try:
        conversation = list(question.messages)
        replies.append(model.ask(conversation, deterministic=True, tools=question.tools or None))
        for follow_up in question.item.follow_ups:
            conversation += [Message("assistant", replies[-1].text), Message("user", follow_up)]
            replies.append(model.ask(conversation, deterministic=True, tools=question.tools or None))
    except CallFailed as error:
        failure = error
    columns = question.result(repeat, **_received(model, replies))
    if failure:
        outcome = Outcome.REFUSED if isinstance(failure, CallRefused) else Outcome.FAILED
        columns |= without_reply(marker, question.item, outcome, failure.message)
    else:
        columns |= check_quickly(marker, question.item, columns)
    return Attempt(columns, failure, replies[0].temperature if replies else None)


def _received(model: Connection, replies: list[Reply]) -> Columns:
    if not replies:
        return {}
    return {
        "reply": replies[0].text,
        "later_replies": [reply.text for reply in replies[1:]],
        "reasoning": "\n\n".join(reply.reasoning for reply in replies if reply.reasoning) or None,
        "tool_calls": list(replies[-1].tool_calls) or None,
        "served_model": replies[-1].served_model,
        "finish_reason": replies[-1].finish_reason,
        "hit_token_limit": any(reply.truncated for reply in replies),
        "input_tokens": _total(reply.input_tokens for reply in replies),
        "output_tokens": _total(reply.output_tokens for reply in replies),
        "latency": _total(reply.latency for reply in replies),
        "cost": _total(map(model.cost, replies)),
    }


def _total(values: Iterable[Number | None]) -> Number | None:
    """None unless every turn has one, since a part would pass for the whole."""
    listed = list(values)
    return None if None in listed else sum(value for value in listed if value is not None)
