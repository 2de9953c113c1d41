"""Reads single values: text, lists written into a cell, and conversations."""

import ast
import json
import math
import re
import warnings
from typing import Any

from arena.core.items import Message, Role
from arena.readers.table import Unusable, quoted

# Marks a JSON object in which one key has two different values.
REPEATED_KEY = "\0repeated"

_ROLES: dict[str, Role] = {
    "system": "system",
    "developer": "system",
    "user": "user",
    "human": "user",
    "example_user": "user",
    "assistant": "assistant",
    "example_assistant": "assistant",
    "gpt": "assistant",
}
_PYTHON_STRING = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_PYTHON_STRINGS = re.compile(rf"\[\s*+(?:(?:{_PYTHON_STRING})\s*+,?\s*+)++\]", re.DOTALL)
_MAX_PYTHON_LITERAL = 100_000


class Number(str):
    """A number with the digits that it was written with."""

    __slots__ = ()


def object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs) and (twice := [key for key, value in pairs if record[key] != value]):
        record[REPEATED_KEY] = twice[0]
    return record


# NaN is a data frame's empty cell.
DECODER = json.JSONDecoder(
    parse_int=Number,
    parse_float=Number,
    parse_constant=lambda _: None,
    object_pairs_hook=object_of,
    strict=False,
)


def as_json(value: Any) -> Any:
    """A value as any JSON writer takes it: numbers are numbers again, and text is whole Unicode."""
    if type(value) is str:
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, Number):
        if value.lstrip("-").isdigit():
            return int(value) if len(value) < 19 else str(value)
        return number if math.isfinite(number := float(value)) else str(value)
    if isinstance(value, dict):
        return {as_json(str(key)): as_json(each) for key, each in value.items() if key != REPEATED_KEY}
    if isinstance(value, list | tuple):
        return [as_json(each) for each in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return as_json(Number(value))
    return value if value is None or isinstance(value, bool) else str(value)


def json_text(value: Any) -> str:
    return json.dumps(as_json(value), ensure_ascii=False)


def text_size(value: Any) -> int:
    """The bytes of text in a value, nested or not. An id or an address, having no spaces, is not text."""
    if isinstance(value, dict | list):
        return sum(map(text_size, value.values() if isinstance(value, dict) else value))
    if type(value) is not str or (value.isascii() and " " not in value.strip() and "\n" not in value):
        return 0
    return len(value.encode(errors="replace"))


def text_of(value: Any, what: str = "a value") -> str:
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, list | tuple | dict | set):
        raise Unusable(f"{what} is not text")
    return str(value)


def paragraphs_of(value: Any, what: str) -> str:
    if isinstance(value, list):
        return "\n\n".join(filter(None, (paragraphs_of(each, what) for each in value)))
    if isinstance(value, dict):
        # A text with marks on it, or else a record, which a model reads well as JSON.
        text = value.get("text")
        return (
            text.strip()
            if type(text) is str and text_size(text) * 2 >= text_size(value)
            else json_text(value)
        )
    return text_of(value, what)


def structure_in(value: Any) -> Any:
    """The list or object that a cell holds as JSON, or as Python prints it; else the value itself."""
    if not isinstance(value, str) or (text := value.strip())[:1] + text[-1:] not in ("[]", "{}"):
        return value
    try:
        return DECODER.decode(text)
    except (ValueError, RecursionError):
        pass
    if len(text) > _MAX_PYTHON_LITERAL:
        return value
    # NumPy prints no commas, and Python would join such neighbours into one string.
    if _PYTHON_STRINGS.fullmatch(text):
        text = "[" + ",".join(re.findall(_PYTHON_STRING, text, re.DOTALL)) + "]"
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return value


def conversation_in(values: list[Any]) -> list[Message]:
    """A list of chat messages, or of a user's turns as plain text."""
    messages = []
    # Messages may be grouped by turn.
    for value in (each for turn in values for each in (turn if isinstance(turn, list) else [turn])):
        if not isinstance(value, dict):
            value = {"content": value}
        speaker = value.get("role", value.get("from", "user"))
        name = str(value["name"] if value.get("name") in tuple(_ROLES) else speaker)
        if name.lower() not in _ROLES:
            raise Unusable(f"a message has the unknown role {quoted(name)}")
        if content := _content(value.get("content", value.get("value"))):
            messages.append(Message(_ROLES[name.lower()], content))
    return messages


def _content(value: Any) -> str:
    if not isinstance(value, list):
        return text_of(value, "a message")
    if not all(isinstance(part, dict) and "text" in part for part in value):
        raise Unusable("a message holds something other than text")
    return "\n".join(text_of(part["text"], "a message") for part in value)
