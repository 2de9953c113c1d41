"""What a vote says, and the texts that it is about."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

_PROMPT_KEYS = ("question", "prompt")
_REPLY_KEYS = (("answerA", "answerB"), ("response1", "response2"), ("response_a", "response_b"))


class Verdict(IntEnum):
    """Numbered as `rating` is in `/api/rating`."""

    BOTH_BAD = -1
    TIE = 0
    FIRST = 1
    SECOND = 2


# `winner` in `/testing`, which has no "both bad".
WINNERS: dict[int, int] = {Verdict.FIRST: 1, Verdict.SECOND: -1, Verdict.TIE: 0, Verdict.BOTH_BAD: 0}


class Round(NamedTuple):
    prompt: str
    first: str
    second: str


def as_result(rounds: Sequence[Round]) -> list[dict[str, str]]:
    return [{"question": prompt, "answerA": first, "answerB": second} for prompt, first, second in rounds]


def rounds_in(result: Any) -> list[Round]:
    """The rounds of a battle's `result`. A client may report any JSON; in another shape it has none."""
    rounds = [_as_round(entry) for entry in (result if isinstance(result, list) else [result])]
    return [] if None in rounds else [each for each in rounds if each]


def _as_round(entry: Any) -> Round | None:
    if isinstance(entry, dict):
        prompt = next((entry[key] for key in _PROMPT_KEYS if isinstance(entry.get(key), str)), "")
        for first, second in _REPLY_KEYS:
            if isinstance(entry.get(first), str) and isinstance(entry.get(second), str):
                return Round(prompt, entry[first], entry[second])
    return None
