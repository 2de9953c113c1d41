"""Parquet, by way of JSON Lines.

A few kilobytes of it can unpack to gigabytes, and the library ends its process when memory runs out.
So it is unpacked in a child process, whose memory is bounded.
"""

import json
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from arena.core.children import ChildFailed, in_child
from arena.core.errors import InvalidInput, TooLarge
from arena.readers.formats.documents import read_json
from arena.readers.limits import MAX_BYTES, MAX_ROWS, Budget, check_width
from arena.readers.options import Options
from arena.readers.table import NoQuestions, Place, Record, Table, Unusable

_SECONDS = 60
_BATCH_ROWS = 256


def read_parquet(data: bytes, options: Options, budget: Budget) -> Table:
    with tempfile.TemporaryDirectory() as folder:
        packed, lines = Path(folder, "packed"), Path(folder, "lines")
        packed.write_bytes(data)
        allowed = (MAX_ROWS - budget.rows, MAX_BYTES - budget.size + len(data))
        try:
            found = in_child(f"{__name__}:unpack", str(packed), str(lines), *allowed, seconds=_SECONDS)
        except ChildFailed:
            raise TooLarge(f"The file is damaged, or over {MAX_BYTES >> 20} MB unpacked.") from None
        if found is None:
            raise InvalidInput("The Parquet file is damaged or cut short.")
        check_width(len(found["columns"]))
        Budget(rows=budget.rows).spend(rows=found["rows"])
        budget.spend(size=max(found["size"] - len(data), 0))
        if not found["rows"]:
            raise NoQuestions("The file has no rows.")
        table = read_json(lines.read_text("utf-8"), options, budget, by_line=True)
    table.assumed["format"] = "parquet"
    table.media = found["media"]
    if found["labels"]:
        table.rows = _with_names(table.rows, found["labels"])
    return table


def _with_names(
    rows: Iterable[tuple[Place, Record | Unusable]], labels: dict[str, list[str]]
) -> Iterator[tuple[Place, Record | Unusable]]:
    """A split whose answers are withheld has -1, which has no name."""
    names = {column: {str(at): name for at, name in enumerate(each)} for column, each in labels.items()}

    def named(column: str, value: Any) -> Any:
        if isinstance(value, list):
            return [named(column, each) for each in value]
        return names[column].get(str(value))

    for place, record in rows:
        if not isinstance(record, Unusable):
            record = {**record, **{column: named(column, record.get(column)) for column in names}}
        yield place, record


def unpack(packed: str, lines: str, max_rows: int, max_size: int) -> dict[str, Any] | None:
    """Runs in the child. Writes the rows, unless there are too many. None for a damaged file."""
    try:
        return _unpack(packed, lines, max_rows, max_size)
    except (MemoryError, ImportError):
        raise
    except BaseException:
        # A Rust panic is no Exception.
        return None


def _unpack(packed: str, lines: str, max_rows: int, max_size: int) -> dict[str, Any]:
    from arro3.io import read_parquet as batches_of
    from arro3.io import write_ndjson

    schema = batches_of(packed).schema
    media = [name for name in schema.names if "Binary" in str(schema.field(name).type)]
    kept = [name for name in schema.names if name not in media]
    found = {"columns": schema.names, "media": media, "labels": _class_labels(schema.metadata_str)}
    rows = size = 0
    for batch in batches_of(packed, batch_size=_BATCH_ROWS):
        rows, size = rows + batch.num_rows, size + batch.nbytes
        if rows > max_rows or size > 4 * MAX_BYTES:
            return found | {"rows": rows, "size": size}
    with Path(lines).open("wb") as file:
        for batch in batches_of(packed, batch_size=_BATCH_ROWS):
            write_ndjson(batch.select(kept), file, explicit_nulls=True)
            if file.tell() > max_size:
                break
        return found | {"rows": rows, "size": file.tell()}


def _class_labels(metadata: dict[str, str]) -> dict[str, list[str]]:
    """Hugging Face stores a class as its number, and the classes' names in the file's metadata."""
    labels = {}
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        for column, feature in json.loads(metadata["huggingface"])["info"]["features"].items():
            feature = feature[0] if isinstance(feature, list) else feature.get("feature", feature)
            if isinstance(feature, dict) and feature.get("_type") == "ClassLabel":
                labels[column] = list(map(str, feature["names"]))
    return labels
