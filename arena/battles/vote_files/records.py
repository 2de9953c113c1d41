"""A file of votes or texts as records with plain keys: CSV, TSV, JSON Lines, or a JSON list."""

import csv
import json
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.decoding import decode

Record = dict[str, Any]
# A record, after where it stands in the file: "Line 3".
Placed = tuple[str, Record]
IsHeader = Callable[[Collection[str]], bool]

_HEADER_SEARCH_LINES = 20
_LINE = re.compile(r".*\n|.+")
_SPACE = re.compile(r"\s*")
_LIST_KEYS = ("ratings", "votes", "data")
csv.field_size_limit(max(csv.field_size_limit(), 2**26))


def read_records(data: bytes, encoding: str | None, is_header: IsHeader, wanted: str) -> Iterator[Placed]:
    """`is_header` knows a table's header by its plain keys; `wanted` describes it to the user."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1")):
        raise InvalidInput("The file is a workbook, an archive or Parquet. Save it as CSV or JSON Lines.")
    text, _ = decode(data, encoding)
    if not text.strip():
        raise InvalidInput("The file is empty.")
    return _json_records(text) if re.match(r"\s*[\[{]", text) else _table_records(text, is_header, wanted)


@lru_cache(maxsize=1024)
def plain(name: str) -> str:
    """ "Model A", "model_a" and "modelA" are one key."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def _lines(text: str) -> Iterator[str]:
    return map(re.Match.group, _LINE.finditer(text))


def _table_records(text: str, is_header: IsHeader, wanted: str) -> Iterator[Placed]:
    skipped, delimiter, keys = _find_header(text, is_header, wanted)
    if repeated := next((key for key in keys if key and keys.count(key) > 1), None):
        raise InvalidInput(f"Line {skipped} has two columns named {repeated!r}.")
    # Strict, because an open quote would swallow the votes after it.
    rows = csv.reader(
        islice(_lines(text), skipped, None), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line, width = skipped + 1, max(number for number, key in enumerate(keys, 1) if key)
    try:
        for cells in rows:
            if any(cell.strip() for cell in cells[width:]):
                raise InvalidInput(f"Line {line} has more cells than the header. Quote any {delimiter!r}.")
            if any(map(str.strip, cells)):
                yield f"Line {line}", dict(zip(keys, cells, strict=False))
            line = skipped + rows.line_num + 1
    except csv.Error:
        raise InvalidInput(f'Line {line} has a stray quote. Write a quote inside a cell as "".') from None


def _find_header(text: str, is_header: IsHeader, wanted: str) -> tuple[int, str, list[str]]:
    for number, line in enumerate(islice(_lines(text), _HEADER_SEARCH_LINES), 1):
        for delimiter in ",\t;|":
            keys = [plain(cell) for cell in line[:10_000].split(delimiter)]
            if is_header(keys):
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
                return number, delimiter, [plain(cell) for cell in cells]
    raise InvalidInput(f"The file is not JSON, and has no header with {wanted}.")


def _json_records(text: str) -> Iterator[Placed]:
    for line, value in _json_values(text):
        listed = value
        if isinstance(value, dict):
            listed = next((value[key] for key in _LIST_KEYS if isinstance(value.get(key), list)), None)
        if isinstance(listed, list):
            yield from (_record(f"Entry {number}", entry) for number, entry in enumerate(listed, 1))
        else:
            yield _record(f"Line {line}", value)


def _json_values(text: str) -> Iterator[tuple[int, Any]]:
    # Python writes a missing value as NaN.
    decoder = json.JSONDecoder(parse_constant=lambda _: None)
    line, counted, position = 1, 0, 0
    while (position := _past_space(text, position)) < len(text):
        line, counted = line + text.count("\n", counted, position), position
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise InvalidInput(f"Line {error.lineno} is not valid JSON: {error.msg}.") from None
        except (RecursionError, ValueError):
            raise InvalidInput(f"Line {line} is nested too deeply, or has too long a number.") from None
        yield line, value


def _past_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _record(place: str, value: Any) -> Placed:
    if not isinstance(value, dict):
        raise InvalidInput(f"{place} is not a JSON object.")
    return place, {plain(key): cell for key, cell in value.items()}
