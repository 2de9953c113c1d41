"""What grading gives back."""

from typing import Literal, NamedTuple

MAX_ANSWER_LENGTH = 200


class Grade(NamedTuple):
    outcome: Literal["correct", "wrong", "unparsed", "truncated"]
    answer: str | None

    @property
    def unsure(self) -> bool:
        """It earns no credit, yet may be right in other words, which only a judge can tell."""
        return isinstance(self, _Unsure)

    @property
    def may_be_right(self) -> bool:
        return self.unsure or self.outcome == "correct"


class _Unsure(Grade):
    """A class and not a third field, so that a grade still unpacks and compares as a pair."""


def graded(right: bool | None, answer: str) -> Grade:
    """Throughout this package, None for "is it right?" means that rules cannot tell."""
    kind = _Unsure if right is None else Grade
    return kind("correct" if right else "wrong", answer[:MAX_ANSWER_LENGTH])
