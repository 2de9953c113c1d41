"""What a cell of replies holds: text, tool calls, or a provider's response around them."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeGuard
from unicodedata import normalize

import orjson

from arena.core.errors import InvalidInput
from arena.core.items import Item, ToolCall
from arena.core.nested import texts_in

Row = Mapping[str, Any]

_ZERO_FRACTION = re.compile(r"^(\d+)\.0$")
_MAX_DEPTH = 8


def calls_in(reply: str) -> list[ToolCall] | None:
    """From a list of calls, each with a name and arguments or in OpenAI's form. None for any other text."""
    written = _decoded(reply)
    listed = written.get("tool_calls", [written]) if isinstance(written, dict) else written
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        return None
    calls = [each.get("function", each) for each in listed]
    if not all(isinstance(each, dict) and isinstance(each.get("name"), str) for each in calls):
        return None
    return [ToolCall(each["name"], _decoded(each.get("arguments") or {})) for each in calls]


def reply_turns(row: Row, column: str, item: Item, where: str) -> list[str]:
    """An empty cell is an empty reply. A conversation's replies are a list, or go on in `later_replies`."""
    value, later = row.get(column), row.get("later_replies")
    if item.follow_ups and _is_transcript(value):
        value = _messages(value, "assistant")[-1 - len(item.follow_ups) :]
    turns = (
        value
        if item.follow_ups and isinstance(value, list)
        else [value, *(later if isinstance(later, list) else ())]
    )
    if len(turns) != 1 + len(item.follow_ups):
        raise refusal(f"{where} needs a list of {1 + len(item.follow_ups)} replies, one for each turn.")
    return [as_text(_said(turn)) for turn in turns]


def asked_in(value: Any) -> str | None:
    """The user's last message, where the cell is a whole conversation."""
    asked = _messages(value, "user") if _is_transcript(value) else []
    return as_text(_content(asked[-1])) if asked else None


def shown_in(cell: Any, *, is_reply: bool) -> str:
    """All the text in a cell that the model may have been shown, as in a logged request."""
    value = _decoded(cell) if isinstance(cell, str) and cell.startswith(("[", "{")) else cell
    if is_reply:
        return plain(asked_in(value))
    return plain(" ".join(texts_in(value if value is cell else [cell, value], _MAX_DEPTH)))


def _is_transcript(value: Any) -> TypeGuard[list[dict[str, Any]]]:
    is_listed = isinstance(value, list) and all(isinstance(each, dict) for each in value)
    return is_listed and bool(_messages(value, "assistant"))


def _messages(transcript: list[dict[str, Any]], role: str) -> list[dict[str, Any]]:
    return [each for each in transcript if _has_role(each, role)]


def _has_role(value: Any, role: str) -> bool:
    return (
        isinstance(value, dict) and value.get("role") == role and bool({"content", "tool_calls"} & {*value})
    )


def _said(cell: Any) -> Any:
    """The assistant's words, out of a logged response or conversation. Anything else stays as it is."""
    value = _decoded(cell) if isinstance(cell, str) and '"assistant"' in cell else cell
    if _is_transcript(value):
        return _content(_messages(value, "assistant")[-1])
    for wrapper in ("body", "choices", "message"):
        if isinstance(value, dict) and wrapper in value:
            value = value[wrapper]
            value = value[0] if isinstance(value, list) and value else value
    return _content(value) if _has_role(value, "assistant") else cell


def _content(message: dict[str, Any]) -> Any:
    if calls := message.get("tool_calls"):
        return {"tool_calls": calls}
    if isinstance(parts := message.get("content"), list):
        return "".join(as_text(part.get("text") if isinstance(part, dict) else part) for part in parts)
    return parts


def _decoded(value: Any) -> Any:
    """Numbers keep their types, which a check of calls compares."""
    if isinstance(value, str):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(value)
    return value


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)


def named(columns: Sequence[str], names: Sequence[str]) -> str | None:
    def folded(name: str) -> str:
        return "".join(filter(str.isalnum, name.casefold())) or name

    by_name = {folded(column): column for column in reversed(columns)}
    return next((by_name[folded(name)] for name in names if folded(name) in by_name), None)


def plain(value: object) -> str:
    """Spreadsheets write the id 3 as 3.0, and some systems take an accent off its letter."""
    return _ZERO_FRACTION.sub(r"\1", " ".join(normalize("NFC", as_text(value)).split()))


def refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
