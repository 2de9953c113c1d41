"""xlsx workbooks."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from arena.core.errors import InvalidInput
from arena.readers.formats import grid
from arena.readers.formats.workbook_survey import NumberFormat, survey
from arena.readers.limits import Budget
from arena.readers.table import Place

Cell = tuple[int, int]

_DAMAGED = "The xlsx file is damaged; open it in a spreadsheet program and save it again."


def read_sheets(
    data: bytes, archive: zipfile.ZipFile, budget: Budget
) -> Iterator[tuple[str, list[grid.Row]]]:
    """The name and rows of each visible sheet that holds anything."""
    formats = survey(archive, budget)
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for sheet in book.sheets_metadata:
                if sheet.typ != SheetTypeEnum.WorkSheet or sheet.visible != SheetVisibleEnum.Visible:
                    continue
                if sheet.name not in formats:
                    raise InvalidInput(_DAMAGED)
                content = book.get_sheet_by_name(sheet.name)
                values = content.to_python(skip_empty_area=False)
                _fill_merged(values, content.merged_cell_ranges or [], budget)
                if rows := _rows(values, formats[sheet.name]):
                    yield sheet.name, rows
    except (CalamineError, OverflowError, ValueError):
        raise InvalidInput(_DAMAGED) from None
    except BaseException as error:
        # A Rust panic arrives as a class that cannot be imported, outside of Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise InvalidInput(_DAMAGED) from None


def _fill_merged(values: list[list[Any]], ranges: list[tuple[Cell, Cell]], budget: Budget) -> None:
    """A passage or a subject merged down several rows belongs to each of them."""
    # A row that is nothing but the lower half of the one above stays empty.
    has_content = [any(cell != "" for cell in cells) for cells in values] if ranges else []
    for (top, column), (bottom, _) in ranges:
        if top >= len(values) or column >= len(values[top]):
            continue
        below = range(top + 1, min(bottom + 1, len(values)))
        budget.spend(size=len(below) * len(str(values[top][column])), cells=len(below))
        for row in filter(has_content.__getitem__, below):
            values[row][column] = values[top][column]


def _rows(values: list[list[Any]], formats: dict[Cell, NumberFormat]) -> list[grid.Row]:
    for (row, column), shown in formats.items():
        if (
            row <= len(values)
            and column <= len(values[0])
            and type(values[row - 1][column - 1]) in (int, float)
        ):
            values[row - 1][column - 1] = _formatted(values[row - 1][column - 1], shown)
    rows = []
    for number, cells in enumerate(values, 1):
        cells[:] = [_text(cell) for cell in cells]
        if "".join(cells).strip():
            rows.append((Place(number), cells))
    return rows


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\r\n", "\n")
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        # A spreadsheet shows 15 digits, so 0.1 + 0.2 reads 0.3.
        return f"{Decimal(f'{value:.15g}'):f}" if 1e-9 < abs(value) < 1e21 else f"{value:.15g}"
    if isinstance(value, dt.time) and not value.second:
        return value.isoformat("minutes")
    return str(value)


def _formatted(number: float, shown: NumberFormat) -> str:
    """A number typed as 50%, $4.50, 1/3 or 007 is stored bare, and gets back what its format shows."""
    if shown.suffix == "/":
        return str(Fraction(number).limit_denominator(10_000))
    whole, _, fraction = _text(float(abs(number) * (100 if shown.suffix == "%" else 1))).partition(".")
    fraction = fraction.ljust(shown.decimals, "0")
    digits = whole.zfill(shown.digits) + (f".{fraction}" if fraction else "")
    return f"{'-' if number < 0 else ''}{shown.prefix}{digits}{shown.suffix}"
