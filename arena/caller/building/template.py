"""Filling a conversation into a user's own request body."""

from collections.abc import Mapping, Sequence
from typing import Any

from arena.caller.dialects import DIALECTS, Dialect, Document
from arena.caller.dialects.base import transcript
from arena.core.errors import InvalidInput
from arena.core.items import Message

PLACEHOLDER = "$PROMPT"


def check_template(template: Mapping[str, Any]) -> None:
    if not _holds_placeholder(template):
        raise InvalidInput(
            f"api_data must have {PLACEHOLDER} inside a string value, or the model never sees the question.",
            field="api_data",
        )


def fill(template: Mapping[str, Any], messages: Sequence[Message], dialect: Dialect) -> Document:
    """The body to send. It is filled after parsing, and once, so a prompt is never JSON or a template."""
    place = _message_place(template) if len(messages) > 1 else None
    prompt = transcript(messages) if place is None else messages[-1].content
    body: Document = _substitute(template, prompt)
    if place is not None:
        *path, position = place
        turns: Any = body
        for step in path:
            turns = turns[step]
        if "parts" in turns[position]:
            dialect = DIALECTS["gemini"]
        elif dialect.name == "gemini":
            dialect = DIALECTS["openai"]
        turns[position:position] = dialect.turns(messages[:-1], body)
    return body


def _substitute(value: Any, prompt: str) -> Any:
    if isinstance(value, str):
        return value.replace(PLACEHOLDER, prompt)
    if isinstance(value, Mapping):
        return {name: _substitute(inner, prompt) for name, inner in value.items()}
    return [_substitute(inner, prompt) for inner in value] if isinstance(value, list) else value


def _children(value: Any) -> list[tuple[Any, Any]]:
    if isinstance(value, Mapping):
        return list(value.items())
    return list(enumerate(value)) if isinstance(value, list) else []


def _holds_placeholder(value: Any) -> bool:
    if isinstance(value, str):
        return PLACEHOLDER in value
    return any(_holds_placeholder(child) for _, child in _children(value))


def _is_message(value: Any) -> bool:
    return isinstance(value, Mapping) and ("parts" in value or ("role" in value and "content" in value))


def _message_place(value: Any) -> tuple[Any, ...] | None:
    """The path to the last entry of a message list that takes the prompt."""
    for step, child in reversed(_children(value)):
        if isinstance(value, list) and _is_message(child) and _holds_placeholder(child):
            return (step,)
        if (rest := _message_place(child)) is not None:
            return (step, *rest)
    return None
