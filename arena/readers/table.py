"""What every format is reduced to: named columns, and rows that know where they came from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from arena.core.errors import InvalidInput
from arena.core.notices import Notice

Record = Mapping[str, Any]
# Options of `read_dataset`.
Remedy = dict[str, Any]

NO_ANSWER = Notice("row-no-answer", "it has no answer")
_SAMPLE = 50


class Place(NamedTuple):
    """A row's number as a spreadsheet shows it, and its first line where that differs."""

    row: int
    line: int = 0

    @property
    def notice(self) -> Notice:
        if self.line in (0, self.row):
            return Notice("place-row", "row {row}", row=self.row)
        return Notice("place-row-and-line", "row {row} (line {line})", row=self.row, line=self.line)

    def __str__(self) -> str:
        return str(self.notice)


class Unusable(Exception):
    """One row cannot become an item. The message completes "row 7: ..."."""


class LeftOut(Unusable):
    """A sound row that the file marks as having no answer."""


class Unclear(InvalidInput):
    """A refusal that a setting may settle. Its `remedies` are tried before they are suggested."""

    def __init__(
        self, cause: str, *, field: str | None = None, remedies: Sequence[Remedy] = (), advice: str = ""
    ) -> None:
        super().__init__(cause + advice, field=field)
        self.cause, self.remedies = cause, list(remedies)


class NoQuestions(Unclear):
    """A file or sheet holds nothing that looks like a list of questions."""


class NoAnswers(Unclear):
    """A file holds questions, and an answer to none."""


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
    # Text that stands around the rows and went into none of them, by its name.
    outer: dict[str, Any] = field(default_factory=dict)
    # Columns that play no part, but are known to be used, or not to be needed.
    used: tuple[str, ...] = ()
    # A recipe, the file's own or another, says what to do with a question.
    is_framed: bool = False
    # Gives the columns to add to a row, or to replace.
    rewrite: Callable[[Record], dict[str, Any]] | None = None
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

    def all_rows(self) -> Iterator[tuple[Place, Record | Unusable]]:
        for place, record in self.rows:
            if self.rewrite and not isinstance(record, Unusable):
                try:
                    record = {**record, **self.rewrite(record)}
                except Unusable as cause:
                    record = cause
            yield place, record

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
