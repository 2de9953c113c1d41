"""CSV and TSV."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from arena.core.errors import InvalidInput
from arena.core.notices import Notice
from arena.readers.formats import grid
from arena.readers.limits import MAX_BYTES, MAX_ROWS, Budget, TooManyRows
from arena.readers.options import Columns, Options
from arena.readers.table import Place, Table, Unusable

# The module's limit is process-wide, and its default is shorter than a long passage.
csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))

_DELIMITERS = ",\t;"
_LINE = re.compile(r".*\n|.+")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SNIFF_CHARACTERS = 200_000
# A sheet saved whole has 1,048,576 rows, most of them empty.
_MAX_ROWS_WITH_BLANKS = 3 * MAX_ROWS


class _Parsed(NamedTuple):
    # Those that are not blank.
    rows: list[grid.Row]
    # Those whose quotes are wrong within one line.
    broken: list[tuple[Place, Unusable]]
    # Those that are valid, but may be several rows between two stray quotes.
    doubted: list[Place]


def read_delimited(text: str, options: Options, budget: Budget) -> Table:
    if hint := _EXCEL_HINT.match(text):
        text = "\n" + text[hint.end() :]
    delimiter = (
        hint[1] if hint and hint[1] in _DELIMITERS else _sniff(text[:_SNIFF_CHARACTERS], options.columns)
    )
    budget.spend(cells=text.count(delimiter))
    rows, broken, doubted = _split(text, delimiter, budget)
    table = grid.to_table(rows, options, can_shift=True)
    header_row = table.assumed["header_row"] or 0
    table.size += len(broken)
    if doubted:
        table.warnings.append(
            Notice(
                "cell-holds-rows",
                "The quoted cell in {place} holds lines that look like rows. If they are, close its quote.",
                place=doubted[0].notice,
            )
        )
    table.rows = chain(table.rows, (each for each in broken if each[0].row > header_row))
    table.assumed = {"format": "tsv" if delimiter == "\t" else "csv", "delimiter": delimiter} | table.assumed
    return table


def _sniff(sample: str, mapping: Columns) -> str:
    def merit(delimiter: str) -> tuple[int, bool, float]:
        reader = csv.reader(_lines(sample), delimiter=delimiter, skipinitialspace=True)
        rows = list(islice(((Place(0), cells) for cells in reader if "".join(cells).strip()), 200))
        if not rows:
            return 0, False, 0
        if header := grid.find_header(rows, mapping):
            width = len(rows[header[0]][1])
            return header[1] + 1, True, sum(len(cells) == width for _, cells in rows)
        width, count = Counter(len(cells) for _, cells in rows).most_common(1)[0]
        return int(grid.find_headerless(rows) is not None), width > 1, count + min(width, 9) / 10

    return max(_DELIMITERS, key=merit)


def _lines(text: str) -> Iterator[str]:
    return map(re.Match.group, _LINE.finditer(text))


def _split(text: str, delimiter: str, budget: Budget) -> _Parsed:
    allowance = MAX_ROWS - budget.rows + grid.HEADER_SEARCH_ROWS
    try:
        return _parse(text, delimiter, allowance, tolerant=False)
    except csv.Error:
        if delimiter == "\t" and _is_unquoted_tsv(text):
            return _parse(text, delimiter, allowance, tolerant=True, quotes=False)
        return _parse(_trim_after_quotes(text, delimiter), delimiter, allowance, tolerant=True)


def _parse(text: str, delimiter: str, allowance: int, *, tolerant: bool, quotes: bool = True) -> _Parsed:
    reader = csv.reader(
        _lines(text),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
        quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
    )
    rows, broken, doubted = parsed = _Parsed([], [], [])
    for number in range(1, _MAX_ROWS_WITH_BLANKS):
        line = reader.line_num + 1
        try:
            cells = next(reader)
        except StopIteration:
            return parsed
        except csv.Error as error:
            if not tolerant:
                raise
            if reader.line_num > line or "end of data" in str(error):
                raise _unclosed(Place(number, line)) from None
            broken.append((Place(number, line), Unusable('text follows a closing quote; write " as ""')))
        else:
            if reader.line_num > line and rows and _swallows_rows(cells, delimiter, len(rows[-1][1])):
                doubted.append(Place(number, line))
            if cells and (cells[0].strip() or "".join(cells).strip()):
                rows.append((Place(number, line), cells))
        if len(rows) + len(broken) > allowance:
            break
    raise TooManyRows


def _unclosed(place: Place) -> InvalidInput:
    return InvalidInput(
        f"A quote in {place} is not closed properly, so the rows after it cannot be told apart. "
        'Close it, or write a quote inside a cell as "".'
    )


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Two stray quotes make one valid cell out of the lines between them, each of which is a whole row."""
    lines = [line.split(delimiter) for line in delimiter.join(cells).split("\n") if line.strip()]
    if len(lines) < 2 or width < 2 or any(len(line) != width or not line[0] for line in lines):
        return False
    return len(cells) != width or all(len(line[-1].split()) == 1 and line[-1][0] != " " for line in lines)


def _is_unquoted_tsv(text: str) -> bool:
    """Many programs write TSV with no quoting at all, so that a quote is an ordinary character."""
    widths = (line.count("\t") for line in _lines(text) if line.strip())
    counts = set(islice(widths, _MAX_ROWS_WITH_BLANKS))
    return len(counts) == 1


def _trim_after_quotes(text: str, delimiter: str) -> str:
    edge = re.escape(delimiter)
    return re.sub(rf'(?<![^{edge}\n]) *+("(?:[^"]++|"")*+") *+(?![^{edge}\n])', r"\1", text)
