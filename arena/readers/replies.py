"""Matches the rows of a file of replies with the items that they answer."""

import json
from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import orjson

from arena.core.errors import InvalidInput
from arena.core.items import Item, ToolCall
from arena.readers.table import listed, quoted

Row = Mapping[str, Any]
Key = Callable[[int, Item], Any]

# An earlier name wins over a later one.
_REPLY_NAMES = "reply replies output modeloutput response completion prediction generation 回复 输出 回答"
_QUESTION_NAMES = "question prompt input text 问题 题目"


def column_of_calls(rows: Sequence[Row], items: Sequence[Item]) -> str | None:
    """Where the dataset offers tools, the calls are the reply."""
    column = _named(list({name: None for row in rows for name in row}), ["tool_calls", "calls"])
    if column and any(column in item.columns for item in items):
        raise _refusal(
            f"The column {quoted(column)} is also the dataset's own, and so may hold the calls expected. "
            "Name the column of the calls that were made in column."
        )
    return column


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


def match_replies(
    rows: Sequence[Row], items: Sequence[Item], aliases: Mapping[str, str], column: str | None = None
) -> dict[int, list[str]]:
    """By position, one reply for each turn. `aliases` has the dataset's own names for an item's parts."""
    if not rows:
        raise _refusal("The file holds no replies.")
    columns = list({name: None for row in rows for name in row})
    keys = _keys(columns, items, aliases)
    column = _reply_column(columns, column, keys)
    keys.pop(column, None)
    if not keys and len(rows) != len(items):
        raise _refusal(
            f"The file has {len(rows):,} replies and the dataset {len(items):,} questions, so they cannot be "
            "matched in order. Add a column question, or position, which counts from 0."
        )
    positions = _positions(rows, items, keys) if keys else range(len(rows))
    return {
        position: reply_turns(row, column, items[position], f"Row {number:,}")
        for number, (row, position) in enumerate(zip(rows, positions, strict=True), 1)
    }


def reply_turns(row: Row, column: str, item: Item, where: str) -> list[str]:
    """An empty cell is an empty reply. A conversation's replies are a list, or go on in `later_replies`."""
    value, later = row.get(column), row.get("later_replies")
    turns = (
        value
        if item.follow_ups and isinstance(value, list)
        else [value, *(later if isinstance(later, list) else ())]
    )
    if len(turns) != 1 + len(item.follow_ups):
        raise _refusal(f"{where} needs a list of {1 + len(item.follow_ups)} replies, one for each turn.")
    return [_text(turn) for turn in turns]


def _keys(columns: list[str], items: Sequence[Item], aliases: Mapping[str, str]) -> dict[str, Key]:
    """The file's columns that say which item a row answers, each with an item's value for it."""
    asking = [name for name, part in aliases.items() if part == "question"] + _QUESTION_NAMES.split()
    keys: dict[str, Key] = {}
    if question := _named(columns, asking):
        keys[question] = lambda _, item: item.question
    if position := _named(columns, ["position"]):
        return keys | {position: lambda at, _: at}
    for name in columns:
        if name not in keys and name in items[0].columns and not _named([name], _REPLY_NAMES.split()):
            values = {_plain(item.columns.get(name)) for item in items}
            if len(values) == len(items) > 1:
                return keys | {name: partial(_column, name)}
    return keys


def _column(name: str, _position: int, item: Item) -> Any:
    return item.columns.get(name)


def _reply_column(columns: list[str], given: str | None, keys: Mapping[str, Key]) -> str:
    free = [name for name in columns if name not in keys]
    found = _named(columns, [given] if given else _REPLY_NAMES.split()) or (
        len(free) == 1 and not given and free[0]
    )
    if not found:
        raise _refusal(
            f"No column holds the replies; the columns are {listed(columns)}. "
            'Call one "reply", or name it in column.'
        )
    return found


def _positions(rows: Sequence[Row], items: Sequence[Item], keys: Mapping[str, Key]) -> list[int]:
    """Copies of a question are answered in their order."""
    waiting: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
    for position, item in enumerate(items):
        waiting[tuple(_plain(key(position, item)) for key in keys.values())].append(position)
    positions = []
    for number, row in enumerate(rows, 1):
        named = tuple(_plain(row.get(name)) for name in keys)
        if not waiting.get(named):
            fault = "is answered by an earlier row too" if named in waiting else "is not in the dataset"
            told = " with ".join(f"{name} {quoted(value)}" for name, value in zip(keys, named, strict=True))
            raise _refusal(f"Row {number:,} answers {told}, which {fault}.")
        positions.append(waiting[named].popleft())
    return positions


def _named(columns: list[str], names: Sequence[str]) -> str | None:
    def folded(name: str) -> str:
        return "".join(filter(str.isalnum, name.casefold())) or name

    by_name = {folded(column): column for column in reversed(columns)}
    return next((by_name[folded(name)] for name in names if folded(name) in by_name), None)


def _decoded(value: Any) -> Any:
    """Numbers keep their types, which a check of calls compares."""
    if isinstance(value, str):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(value)
    return value


def _text(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)


def _plain(value: Any) -> str:
    return " ".join(_text(value).split())


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
