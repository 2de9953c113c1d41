"""The values that readers produce, models are asked, and grading judges."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from string import ascii_uppercase as LETTERS
from typing import Any, Literal, NamedTuple

__all__ = ["LETTERS", "Item", "Kind", "Message", "Role", "ToolCall", "cluster_of"]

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


def cluster_of(item: Item, shown: Iterable[str] = ()) -> int:
    """A signed 64-bit number shared by copies of a question, and by the questions on one passage.

    `shown` names the columns that the prompt shows; others, such as an id, do not tell copies apart.
    Results store the number, so it must never change.
    """
    columns = [str(item.columns[name]) for name in sorted(set(shown) & item.columns.keys())]
    question = [item.question], sorted(item.choices), [turn.content for turn in item.preamble]
    parts = [[item.passage]] if item.passage.strip() else [*question, item.follow_ups, columns]
    words = json.dumps([[text.split() for text in part] for part in parts])
    return int.from_bytes(hashlib.blake2b(words.encode(), digest_size=8).digest(), signed=True)
