"""The values that readers produce, models are asked, and grading judges."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from string import ascii_uppercase as LETTERS
from typing import Any, Literal, NamedTuple

__all__ = ["LETTERS", "Item", "Kind", "Message", "Role", "ToolCall"]

Role = Literal["system", "user", "assistant"]


class Message(NamedTuple):
    role: Role
    content: str


class ToolCall(NamedTuple):
    name: str
    # An object, or the model's own text where that is no JSON object.
    arguments: Any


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
    # The row's other columns, by their names in the file, for placeholders and checks.
    columns: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # The row's own checks, each written as in a recipe.
    checks: tuple[Mapping[str, Any], ...] = field(default=(), compare=False)
