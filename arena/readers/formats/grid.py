"""Rows of cells, from a CSV file or a sheet, to a table: finds the header or does without one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

from arena.core.items import LETTERS
from arena.core.notices import Notice
from arena.readers.columns import names
from arena.readers.columns.layout import same_name
from arena.readers.formats.headerless import (
    HEADER_SEARCH_ROWS,
    Row,
    by_position,
    doubts_about_positions,
    filled_width,
    find_headerless,
)
from arena.readers.limits import check_width
from arena.readers.options import ROLES, Columns, Options
from arena.readers.promptfoo.assertions import is_expected
from arena.readers.table import NoQuestions, Place, Record, Table, Unclear, Unusable, quoted

__all__ = ["HEADER_SEARCH_ROWS", "Row", "find_header", "find_headerless", "to_table"]

_TOTAL = re.compile(
    r"(?:grand )?(?:totals?|sum|average|mean|summe|gesamt|合计|总计|總計|合計|平均) ?[:：]?", re.I
)
_MAX_TOTALS = 4
_FIGURE = re.compile(r"[\W\d]*")


def find_header(rows: Sequence[Row], mapping: Columns) -> tuple[int, int] | None:
    """The header's index in `rows`, and how many of its names are known."""
    wanted = [name for references in mapping.values() for name in references if isinstance(name, str)]
    if not wanted and find_headerless(rows) is not None:
        return None
    best: tuple[int, int] | None = None
    widest_above = 0
    for index, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        cells = [cell for cell in cells[:200] if cell.strip()]
        named = sum(any(same_name(cell, name) for name in wanted) for cell in cells)
        roles = [role for cell in cells if (role := names.role_name(cell))]
        known = named + len(roles) + sum(bool(names.choice_mark(cell)) for cell in cells)
        # What stands above a header is a title or a note: a wider row would be data.
        is_below_titles = widest_above <= 1 or widest_above < len(cells) or known == len(cells) > 1
        asks = named or not set(roles).isdisjoint(names.ASKING) or any(map(_shows_a_header, cells))
        if asks and is_below_titles and (best is None or (known > best[1] and widest_above < len(cells))):
            best = (index, known)
            if known * 2 > len(cells) > 2:
                break
        widest_above = max(widest_above, len(cells))
    return best


def _shows_a_header(cell: str) -> bool:
    return is_expected(cell) or names.plain(cell) in ("checks", "question1")


def to_table(rows: list[Row], options: Options, *, can_shift: bool) -> Table:
    """`rows` has no blank row. `can_shift` says that a stray separator could have moved cells."""
    if not rows:
        raise NoQuestions("The file has no rows.")
    check_width(max(filled_width(cells) for _, cells in rows[:HEADER_SEARCH_ROWS]))
    roles: dict[str, tuple[str, ...]] = {}
    mapping = options.columns
    header = (0, 0) if options.raw else find_header(rows, mapping)
    # A recipe's template may ask with columns of any name.
    if not header and options.keyless and not mapping and find_headerless(rows) is None:
        header = (0, 0)
    if header:
        place, titles = rows[header[0]]
        body = rows[header[0] + 1 :]
        check_width(len(titles))
        columns = _column_names(place, _spread_choices(titles, body), mapping)
        if body and _is_second_header(body[0][1], titles):
            del body[0]
        assumed: dict[str, Any] = {"header_row": place.row}
    else:
        titles = []
        body, columns, roles = by_position(rows, mapping)
        assumed = {"header_row": None}
    warnings = doubts_about_positions(body, len(columns)) if roles else []
    while len(body) > 1 and not options.raw and len(warnings) < _MAX_TOTALS and _is_total(body, columns):
        warnings.append(Notice("total-row", "Skipped {place}: it is a total.", place=body.pop()[0].notice))
    filled: set[str] = set()
    for _, cells in body:
        filled.update(compress(columns, map(str.strip, cells)))
        if len(filled) == len(columns):
            break
    return Table(
        columns,
        filled,
        len(body),
        _records(body, columns, titles, can_shift),
        assumed,
        roles,
        warnings=warnings,
    )


def _is_total(body: list[Row], columns: list[str]) -> bool:
    """Whether the last row has such a word where the first has a sentence, or beside figures alone."""
    cells = body[-1][1]
    for column, first, last in zip(columns, body[0][1], cells, strict=False):
        if names.role_name(column) == "question" and first.count(" ") > 1 and _TOTAL.fullmatch(last.strip()):
            return True
    label, *others = [cell.strip() for cell in cells if cell.strip()] or [""]
    return len(cells) > 1 and bool(_TOTAL.fullmatch(label)) and all(map(_FIGURE.fullmatch, others))


def _spread_choices(titles: list[str], body: list[Row]) -> list[str]:
    """One title, "Options", may be merged or repeated over a column for each choice."""
    titles = [title.strip() for title in titles]
    start = next((at for at, title in enumerate(titles) if names.role_name(title) == "choices"), len(titles))
    end = start + 1
    while end < len(titles) and titles[end] in ("", titles[start]):
        end += 1
    sample = [filled_width(cells[start:end]) > 1 for _, cells in body[:HEADER_SEARCH_ROWS]]
    if sum(sample) * 2 > len(sample):
        titles[start:end] = [f"option {number}" for number in range(1, end - start + 1)]
    return titles


def _is_second_header(cells: list[str], titles: list[str]) -> bool:
    marks = [names.choice_mark(cell) for cell in cells if cell.strip() and cell not in titles]
    return len(marks) > 1 and marks == list(LETTERS.lower()[: len(marks)]) and "" in titles


def _column_names(place: Place, titles: list[str], mapping: Columns) -> list[str]:
    numbered = {number for references in mapping.values() for number in references}
    columns: list[str] = []
    seen: dict[str, int] = {}
    for number, title in enumerate(titles, 1):
        title = title.strip()
        twin = seen.setdefault(title.casefold(), number)
        matters = names.role_name(title) not in ("", "bookkeeping", "image") or names.choice_mark(title)
        if twin != number and matters and numbered.isdisjoint((twin, number)):
            role = names.role_name(title)
            raise Unclear(
                f"Columns {twin} and {number} of {place} are both called {quoted(title)}. "
                "Rename one, or say which is meant.",
                field="columns",
                remedies=[{"columns": {role: each}} for each in (twin, number) if role in ROLES],
            )
        columns.append(title if title and twin == number else f"column {number}")
    return columns


def _records(
    body: list[Row], columns: list[str], titles: list[str], can_shift: bool
) -> Iterator[tuple[Place, Record | Unusable]]:
    width = len(columns)
    usual = Counter(len(cells) for _, cells in body).most_common(1)[0][0] if body else width
    # Where the last column may be empty, an empty cell too many may be that one, pushed along.
    may_trail = not titles or names.role_name(columns[-1]) == "answer"
    body.reverse()
    while body:
        # Rows are let go as they become items, so that both are never in memory at once.
        place, cells = body.pop()
        has_extra = len(cells) > width and (
            filled_width(cells) > width or not (may_trail or len(cells) == usual)
        )
        if has_extra and (can_shift or not titles):
            yield (
                place,
                Unusable(
                    Notice(
                        "row-cell-count",
                        "it has {n} cells, not {width}; a separator may lack its quotes",
                        n=len(cells),
                        width=width,
                    )
                ),
            )
        elif titles and cells[-1] == titles[-1] and [cells[0].lstrip("\ufeff"), *cells[1:]] == titles:
            yield place, Unusable(Notice("row-repeats-header", "it repeats the header"))
        else:
            yield place, dict(zip(columns, cells, strict=False))
