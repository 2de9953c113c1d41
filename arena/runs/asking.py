"""One item's calls, to the model or to the judge. This runs on pool threads and touches no table."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from arena.caller import CallFailed, CallRefused, Connection, Reply
from arena.checks.families.judged import judge_prompt
from arena.core.items import Item, Kind, Message
from arena.grading import grade
from arena.grading.judge import read_verdict
from arena.runs.models import Outcome

VERDICT_TRIES = 2
Number = TypeVar("Number", int, float)


class Attempt(NamedTuple):
    """Columns of a `Result`, and the failure if the call brought no reply."""

    columns: dict[str, Any]
    failure: CallFailed | None = None
    temperature: float | None = None


def ask_model(model: Connection, position: int, item: Item, messages: Sequence[Message]) -> Attempt:
    replies: list[Reply] = []
    failure = None
    try:
        conversation = list(messages)
        replies.append(model.ask(conversation, deterministic=True))
        for follow_up in item.follow_ups:
            conversation += [Message("assistant", replies[-1].text), Message("user", follow_up)]
            replies.append(model.ask(conversation, deterministic=True))
    except CallFailed as error:
        failure = error

    hit_token_limit = any(reply.truncated for reply in replies)
    if failure:
        outcome, answer = (Outcome.REFUSED if isinstance(failure, CallRefused) else Outcome.FAILED), None
    else:
        outcome, answer = read_reply(item, replies[0].text, hit_token_limit)
    columns = {
        "position": position,
        "subject": item.subject,
        "outcome": outcome,
        "messages": messages,
        "reply": replies[0].text if replies else None,
        "later_replies": [reply.text for reply in replies[1:]],
        "reasoning": "\n\n".join(reply.reasoning for reply in replies if reply.reasoning) or None,
        "answer": answer,
        "finish_reason": replies[-1].finish_reason if replies else None,
        "hit_token_limit": hit_token_limit,
        "input_tokens": _total(reply.input_tokens for reply in replies),
        "output_tokens": _total(reply.output_tokens for reply in replies),
        "latency": _total(reply.latency for reply in replies),
        "cost": _total(map(model.cost, replies)),
        "error": failure and failure.message,
    }
    if replies:
        return Attempt(columns, failure, replies[0].temperature)
    return Attempt(columns, failure)


def read_reply(item: Item, reply: str, hit_token_limit: bool) -> tuple[Outcome, str | None]:
    if item.kind is Kind.OPEN:
        return Outcome.TRUNCATED if hit_token_limit and not reply.strip() else Outcome.ANSWERED, None
    graded = grade(item, reply, truncated=hit_token_limit)
    return Outcome(graded.outcome), graded.answer


def ask_judge(judge: Connection, position: int, item: Item, answers: Sequence[str]) -> Attempt:
    def unscored(why: str, failure: CallFailed | None = None) -> Attempt:
        lost = failure is not None and not isinstance(failure, CallRefused)
        columns = {"position": position, "judge_score": None, "judge_reason": why, "judge_failed": lost}
        return Attempt(columns, failure)

    for _ in range(VERDICT_TRIES):
        try:
            reply = judge.ask(judge_prompt(item, answers), deterministic=True)
        except CallFailed as error:
            return unscored(f"The judge did not answer: {error.message}", error)
        if verdict := read_verdict(reply.text, answers):
            scored = {"judge_score": verdict.score, "judge_reason": verdict.reason, "judge_failed": False}
            return Attempt({"position": position, **scored})
    return unscored("The judge was asked twice and gave no verdict that could be read.")


def _total(values: Iterable[Number | None]) -> Number | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
