"""Reads single values: text, lists written into a cell, and conversations."""

import ast
import json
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


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs) and (twice := [key for key, value in pairs if record[key] != value]):
        record[REPEATED_KEY] = twice[0]
    return record


# Numbers keep the digits that they were written with, and NaN is a data frame's empty cell.
DECODER = json.JSONDecoder(
    parse_int=str, parse_float=str, parse_constant=lambda _: None, object_pairs_hook=_object, strict=False
)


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
    for value in values:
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
