"""What every format is reduced to: named columns, and rows that know where they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from arena.core.errors import InvalidInput


class Place(NamedTuple):
    """A row's number as a spreadsheet shows it, and its first line where that differs."""

    row: int
    line: int = 0

    def __str__(self) -> str:
        return f"row {self.row}" + (f" (line {self.line})" if self.line not in (0, self.row) else "")


class Unusable(Exception):
    """One row cannot become an item. The message completes "row 7: ..."."""


class NoQuestions(InvalidInput):
    """A file or sheet holds nothing that looks like a list of questions."""


Record = Mapping[str, Any]


@dataclass
class Table:
    columns: list[str]
    # The columns that have a value in some row.
    filled: set[str]
    size: int
    rows: Iterable[tuple[Place, Record | Unusable]]
    assumed: dict[str, Any] = field(default_factory=dict)
    # Roles that the format settled itself, as a headerless file does by position.
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)


def quoted(value: object, limit: int = 60) -> str:
    """A value as a message shows it: short, on one line, and safe to store."""
    text = str(value)
    text = " ".join(text[: limit + 1].split()) + ("…" if len(text) > limit else "")
    return '"' + "".join(char if char.isprintable() else "?" for char in text) + '"'


def listed(values: list[str], limit: int = 12) -> str:
    return ", ".join(quoted(value, 30) for value in values[:limit]) + (", …" if len(values) > limit else "")
