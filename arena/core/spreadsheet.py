"""CSV that a spreadsheet shows as written."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    line = StringIO()
    writer = csv.writer(line)
    for row in rows:
        writer.writerow([_defuse(cell) for cell in row])
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _defuse(cell: object) -> object:
    if isinstance(cell, str) and (cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r"))):
        return f"'{cell}"
    return cell


def restored(cell: object) -> object:
    """What `csv_lines` was given for this cell."""
    return cell[1:] if isinstance(cell, str) and cell and _defuse(cell[1:]) == cell else cell
