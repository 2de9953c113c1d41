"""A row of several questions, in numbered columns or as lists in its cells, becomes a row for each."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from arena.readers.cells import structure_in, text_size
from arena.readers.columns import names
from arena.readers.limits import Budget, check_width
from arena.readers.table import Place, Record, Table, Unusable

Split = Callable[[Record], list[Record]]
Rows = Iterable[tuple[Place, Record | Unusable]]

_NUMBERED = re.compile(r"(\D+?)[ _]?(\d{1,2})(?:[ _]?(\D+))?")


def one_question_a_row(table: Table, budget: Budget) -> Table:
    split = _by_number(table) or _by_lists(table)
    if not split or not (first := [row for record in table.sample for row in split(record)]):
        return table
    columns = list(dict.fromkeys(name for row in first for name in row))
    check_width(len(columns))
    filled = {name for row in first for name in row if row[name] not in (None, "")} | table.filled
    rows = _split_rows(table.rows, split, budget)
    assumed = table.assumed | {"several_questions_a_row": True}
    return Table(columns, filled, table.size, rows, assumed, warnings=table.warnings, outer=table.outer)


def _split_rows(rows: Rows, split: Split, budget: Budget) -> Rows:
    for place, record in rows:
        if isinstance(record, Unusable):
            yield place, record
        elif not (parts := split(record)):
            yield place, Unusable("it has no questions, or not as many answers")
        else:
            # What the questions share is stored with each.
            budget.spend(rows=len(parts) - 1, size=sum(map(text_size, parts[1:])))
            yield from ((place, part) for part in parts)


def _by_number(table: Table) -> Split | None:
    """As in question1, answer1, question2, answer2; or q1, q1_A, q1_B, q1_answer."""
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for column in table.columns:
        if match := _NUMBERED.fullmatch(column):
            groups[match[2]][match[3] or match[1]] = column
    roles = {
        number: {names.role_name(name) or names.plain(name) for name in each}
        for number, each in groups.items()
    }
    whole = [
        groups[number] for number, found in roles.items() if "question" in found and found & {"answer", "a"}
    ]
    if len(whole) < 2 or any(names.role_name(column) == "question" for column in table.columns):
        return None
    numbered = {column for group in whole for column in group.values()}

    def split(record: Record) -> list[Record]:
        shared = {name: value for name, value in record.items() if name not in numbered}
        own = ({name: record.get(column) for name, column in group.items()} for group in whole)
        return [shared | each for each in own if any(each.values())]

    return split


def _by_lists(table: Table) -> Split | None:
    """As a spreadsheet holds what JSON would nest."""
    asking = next((column for column in table.columns if names.plain(column) == "questions"), "")
    values = [structure_in(value) for value in table.values(asking)]
    if not values or not all(isinstance(value, list) for value in values):
        return None
    parallel = [name for name in table.columns if names.role_name(name) in ("answer", "choices")]

    def split(record: Record) -> list[Record]:
        lists = {name: structure_in(record.get(name)) for name in (asking, *parallel)}
        if not all(isinstance(each, list) and len(each) == len(lists[asking]) for each in lists.values()):
            return []
        shared = {name: value for name, value in record.items() if name not in lists}
        rows = (dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True))
        return [shared | (row.pop(asking) if isinstance(row[asking], dict) else {}) | row for row in rows]

    return split
