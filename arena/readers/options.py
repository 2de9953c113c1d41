"""The choices by which an uploader overrides what would be guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.items import LETTERS
from arena.readers.table import quoted

ANSWER_FORMATS = ("letter", "text", "index")
ROLES = ("question", "prompt", "choices", "distractors", "answer", "subject", "passage", "system", "example")

# A column is named by its header, or by its number counting from 1.
Columns = dict[str, tuple[str | int, ...]]


@dataclass(frozen=True)
class Options:
    columns: Columns
    encoding: str | None = None
    index_base: int | None = None
    answer_format: str | None = None
    keyless: bool = False
    aside: tuple[str, ...] = ()
    recipe: Mapping[str, Any] = field(default_factory=dict)
    # The file is no dataset: its first row is its header, whatever that says.
    raw: bool = False

    def __post_init__(self) -> None:
        if self.index_base not in (None, 0, 1):
            raise InvalidInput("index_base must be 0 or 1.", field="index_base")
        if self.answer_format not in (None, *ANSWER_FORMATS):
            raise InvalidInput("answer_format must be letter, text or index.", field="answer_format")


def parse_columns(mapping: Mapping[str, Any] | None) -> Columns:
    """Check a role-to-column mapping. One written the other way round is understood too."""
    if not mapping:
        return {}
    if not isinstance(mapping, Mapping):
        raise InvalidInput('columns must be an object such as {"question": "Frage"}.', field="columns")
    pairs = list(mapping.items())
    if not all(map(_role, mapping)) and all(map(_role, mapping.values())):
        pairs = [(role, column) for column, role in pairs]
    columns: Columns = {}
    for key, value in pairs:
        role = _role(key)
        if not role:
            raise InvalidInput(
                f"columns: {quoted(key)} is not one of {', '.join(ROLES)}, or a choice's letter.",
                field="columns",
            )
        columns[role] = columns.get(role, ()) + _references(role, value)
    if letters := sorted(columns.keys() & set(LETTERS)):
        if "choices" in columns or "".join(letters) != LETTERS[: len(letters)]:
            raise InvalidInput("columns: give either choices, or every letter from A on.", field="columns")
        columns["choices"] = tuple(column for letter in letters for column in columns.pop(letter))
    for role, references in columns.items():
        if len(references) > 1 and role not in ("choices", "distractors"):
            raise InvalidInput(f"columns: {role} takes one column.", field="columns")
    return columns


def _role(name: object) -> str | None:
    if not isinstance(name, str):
        return None
    name = name.strip().lower()
    if len(name) == 1 and name.upper() in LETTERS:
        return name.upper()
    return name if name in ROLES else None


def _references(role: str, value: Any) -> tuple[str | int, ...]:
    values = [] if value is None else value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str) or (type(each) is int and each >= 1) for each in values):
        raise InvalidInput(f"columns: {role} takes a column's name, or its number from 1.", field="columns")
    return tuple(values)
