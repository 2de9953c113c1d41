"""What every format is reduced to: named columns, and rows that know where they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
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

_SAMPLE = 50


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
    # Replies are checked by something other than a key, so no column is guessed to hold one.
    keyless: bool = False
    # Prompts keep the white space at their ends.
    verbatim: bool = False
    # Columns of images or sound, which were not read.
    media: list[str] = field(default_factory=list)
    # What the file says of how it is asked and checked.
    recipe: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def sample(self) -> list[Record]:
        """The first records, which show what the columns hold."""
        rows = iter(self.rows)
        first = list(islice(rows, _SAMPLE))
        self.rows = chain(first, rows)
        return [record for _, record in first if not isinstance(record, Unusable)]

    def values(self, column: str) -> list[Any]:
        """What the first records hold in a column, where they hold anything."""
        return [value for record in self.sample if (value := record.get(column)) not in (None, "", [], {})]


def quoted(value: object, limit: int = 60) -> str:
    """A value as a message shows it: short, on one line, and safe to store."""
    text = str(value)
    text = " ".join(text[: limit + 1].split()) + ("…" if len(text) > limit else "")
    return '"' + "".join(char if char.isprintable() else "?" for char in text) + '"'


def listed(values: list[str], limit: int = 12) -> str:
    return ", ".join(quoted(value, 30) for value in values[:limit]) + (", …" if len(values) > limit else "")
