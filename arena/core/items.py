"""The values that readers produce, models are asked, and grading judges."""

from dataclasses import dataclass
from enum import StrEnum
from string import ascii_uppercase as LETTERS
from typing import Literal, NamedTuple

__all__ = ["LETTERS", "Item", "Kind", "Message", "Role"]

Role = Literal["system", "user", "assistant"]


class Message(NamedTuple):
    role: Role
    content: str


class Kind(StrEnum):
    SINGLE = "single"
    MULTIPLE = "multiple"
    SHORT = "short"
    OPEN = "open"


@dataclass(frozen=True, slots=True)
class Item:
    kind: Kind
    question: str
    choices: tuple[str, ...] = ()
    # For choices, every right letter, in order. For a short answer, each text that is accepted.
    answers: tuple[str, ...] = ()
    subject: str = ""
    passage: str = ""
    # The system message and any worked turns that come before the question.
    preamble: tuple[Message, ...] = ()
    # A good answer to an open prompt, which the judge is shown.
    example: str = ""
    # Later turns of an open prompt, asked in the same conversation.
    follow_ups: tuple[str, ...] = ()
