"""xlsx workbooks."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from arena.core.errors import InvalidInput
from arena.readers import grid
from arena.readers.limits import Budget
from arena.readers.table import Place
from arena.readers.workbook_survey import NumberFormat, survey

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
                values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                if rows := _rows(values, formats[sheet.name]):
                    yield sheet.name, rows
    except (CalamineError, OverflowError, ValueError):
        raise InvalidInput(_DAMAGED) from None
    except BaseException as error:
        # A Rust panic arrives as a class that cannot be imported, outside of Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise InvalidInput(_DAMAGED) from None


def _rows(values: list[list[Any]], formats: dict[tuple[int, int], NumberFormat]) -> list[grid.Row]:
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
    """A number typed as 50%, $4.50 or 007 is stored bare, and gets back what its format shows."""
    whole, _, fraction = _text(float(abs(number) * (100 if shown.suffix == "%" else 1))).partition(".")
    fraction = fraction.ljust(shown.decimals, "0")
    digits = whole.zfill(shown.digits) + (f".{fraction}" if fraction else "")
    return f"{'-' if number < 0 else ''}{shown.prefix}{digits}{shown.suffix}"
