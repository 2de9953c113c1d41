"""A file's rows as they stand, for what is not a dataset."""

from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.cells import as_json
from arena.readers.formats.sources import find_sources
from arena.readers.limits import Budget
from arena.readers.options import Options
from arena.readers.table import Unusable


def read_rows(data: bytes, filename: str, *, encoding: str | None = None) -> list[dict[str, Any]]:
    """Each row that is not blank, under the names in the first. One that cannot be read refuses the file."""
    budget, rows = Budget(), []
    try:
        for source in find_sources(data, filename, Options({}, encoding, raw=True), budget):
            table = source.load()
            budget.spend(rows=table.size)
            for place, record in table.rows:
                if isinstance(record, Unusable):
                    raise InvalidInput(f"{str(place).capitalize()} cannot be read: {record}.")
                rows.append(as_json(record))
    except RecursionError:
        raise InvalidInput("The JSON is nested too deeply.", field="file") from None
    except InvalidInput as error:
        raise InvalidInput(error.message, field="file") from None
    return rows
