"""A file's columns and nested fields, with sample values, for someone who must say which is which."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.cells import as_json, json_text
from arena.readers.columns.candidates import fields_of
from arena.readers.formats.sources import find_sources
from arena.readers.limits import Budget
from arena.readers.options import Options, parse_columns
from arena.readers.table import Table

_MAX_SHOWN = 200
_SAMPLES = 3
_SAMPLE_LENGTH = 120


@dataclass(frozen=True)
class Column:
    name: str
    # As the `columns` option takes it: the name, or the number in a file that has no header.
    reference: str | int
    samples: list[str]


def list_columns(
    data: bytes, filename: str, *, columns: dict[str, Any] | None = None, encoding: str | None = None
) -> list[Column]:
    """Those of the upload's first table. None are listed for a file that holds no table."""
    options = Options(parse_columns(columns), encoding)
    if not (
        table := _first_table(data, filename, options)
        or _first_table(data, filename, replace(options, raw=True))
    ):
        return []
    fields = fields_of(table.sample) | fields_of([table.outer])
    is_headerless = table.assumed.get("header_row", 0) is None
    return [
        Column(
            as_json(name), table.columns.index(name) + 1 if is_headerless else as_json(name), _samples(values)
        )
        for name, values in list(fields.items())[:_MAX_SHOWN]
    ]


def _first_table(data: bytes, filename: str, options: Options) -> Table | None:
    with suppress(InvalidInput, RecursionError):
        for source in find_sources(data, filename, options, Budget()):
            with suppress(InvalidInput):
                return source.load()
    return None


def _samples(values: list[Any]) -> list[str]:
    texts = dict.fromkeys(
        as_json(str(value)) if isinstance(value, str) else json_text(value) for value in values
    )
    return [text[:_SAMPLE_LENGTH] + "…" * (len(text) > _SAMPLE_LENGTH) for text in list(texts)[:_SAMPLES]]
