"""A row's own checks: in a column `checks`, or in promptfoo's `assert` or `__expected`."""

from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.cells import as_json, structure_in
from arena.readers.promptfoo import assertions
from arena.readers.promptfoo.assertions import Check
from arena.readers.table import Place, Record, Table


def check_columns(table: Table) -> tuple[str, ...]:
    """A column that is only called "checks", and holds none, is a column like any other."""
    return tuple(
        column
        for column in table.columns
        if assertions.is_expected(column)
        or (column.lower() in ("checks", "assert") and _may_hold_checks(table.values(column)))
    )


def _may_hold_checks(values: list[Any]) -> bool:
    entries = [entry for value in values for entry in _entries(value)]
    return not entries or any(
        "type" in entry if isinstance(entry, dict) else assertions.is_short(str(entry)) for entry in entries
    )


def read_checks(place: Place, record: Record, columns: tuple[str, ...]) -> tuple[Check, ...]:
    """Raises InvalidInput, since a row that is skipped for its check would drop the check."""
    try:
        return _checks_in(record, columns)
    except InvalidInput as error:
        raise InvalidInput(f"In {place}: {error.message}") from None


def _checks_in(record: Record, columns: tuple[str, ...]) -> tuple[Check, ...]:
    checks = assertions.from_columns(record) if any(map(assertions.is_expected, columns)) else []
    for column in columns:
        if column.lower() == "assert":
            checks += assertions.from_list(_entries(record.get(column)))
        elif column.lower() == "checks":
            checks += map(_own, _entries(record.get(column)))
    return tuple(checks)


def _entries(value: Any) -> list[Any]:
    value = structure_in(value.strip() if isinstance(value, str) else value)
    return value if isinstance(value, list) else [value] if value else []


def _own(entry: Any) -> Check:
    if isinstance(entry, str):
        return assertions.from_short(entry.strip())
    if not isinstance(entry, dict) or not isinstance(entry.get("type"), str):
        raise InvalidInput('A check is written like {"type": "contains", "value": "Lima"}.')
    return dict(as_json(entry))
