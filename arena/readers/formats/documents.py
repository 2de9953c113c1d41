"""JSON, JSON Lines and YAML."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.safe_yaml import Loader
from arena.readers.cells import DECODER, REPEATED_KEY, Number, object_of, text_of
from arena.readers.columns import names
from arena.readers.formats import grid
from arena.readers.formats.nesting import SAMPLE, Nesting
from arena.readers.limits import MAX_ROWS, MAX_SKIPPED, Budget, TooManyRows, check_width
from arena.readers.options import Columns, Options
from arena.readers.promptfoo.config import Suite, find_suite
from arena.readers.table import NoQuestions, Place, Record, Table, Unusable, quoted

_CONTENT = re.compile(r"\S")
_LINE = re.compile(r"\S.*")

Rows = list[tuple[Place, Any]]


def read_json(text: str, options: Options, budget: Budget, *, by_line: bool) -> Table:
    budget.spend(cells=text.count(",") + 2 * (text.count("[") + text.count("{")))
    rows = _values(text, by_line, MAX_ROWS - budget.rows)
    return _to_table(rows, "jsonl" if len(rows) > 1 or by_line else "json", options, budget)


def read_yaml(text: str, options: Options, budget: Budget) -> Table:
    if text.count("\n- ") + text.startswith("- ") > MAX_ROWS - budget.rows:
        raise TooManyRows
    documents = Loader(budget.spend, Number, object_of).documents(text)
    rows = [(Place(number), value) for number, value in enumerate(documents, 1) if value]
    return _to_table(rows, "yaml", options, budget)


def _to_table(rows: Rows, written_as: str, options: Options, budget: Budget) -> Table:
    if suite := find_suite([value for _, value in rows], budget):
        table = _of_suite(suite, options.columns)
    else:
        nesting = Nesting(options.columns, budget)
        # Enough to tell that there are too many, even if one of them is a header.
        rows = list(islice(_unnested(rows, nesting), MAX_ROWS + 2))
        if rows and all(isinstance(value, list) for _, value in rows):
            table = grid.to_table(_as_cells(rows), options, can_shift=True)
        else:
            if rows and all(isinstance(value, str) and not value.isdigit() for _, value in rows):
                rows = [(place, {"prompt": value}) for place, value in rows]
            table = _as_table(rows, options.columns)
        table.outer = nesting.left_behind
    table.assumed = {"format": written_as} | table.assumed
    return table


def _of_suite(suite: Suite, mapping: Columns) -> Table:
    table = _as_table(list(suite.rows), mapping)
    table.assumed["layout"] = "promptfoo"
    table.recipe, table.warnings, table.keyless = suite.recipe, suite.warnings, True
    table.roles = {"answer": (), "choices": (), "distractors": ()}
    if suite.variables:
        # The prompt places every variable itself. One stands as the question, where a row is shown.
        def merit(name: str) -> tuple[int, bool, bool, int]:
            values = [value for value in table.values(name) if isinstance(value, str)]
            return len(values), name == "question", names.role_name(name) in names.ASKING, len(str(values))

        question = max(suite.variables, key=merit)
        table.roles |= {"question": (question,), "passage": (), "system": (), "example": (), "subject": ()}
    return table


def _values(text: str, by_line: bool, allowance: int) -> Rows:
    """Each top-level value, numbered by its line. In JSON Lines, a broken line costs only itself."""
    line = first[0].rstrip() if (first := _LINE.search(text)) else ""
    # A whole document on one long line is not parsed twice to find that out.
    is_one_value = len(line) < 1_000_000 and not isinstance(_line_value(line), Unusable)
    by_line = is_one_value or (by_line and line[-1:] not in "[{,")
    if by_line and text.count("\n{") + text.startswith("{") > allowance:
        raise TooManyRows
    rows = list(islice(_lines(text) if by_line else _documents(text), allowance + 1))
    if len(rows) > allowance:
        raise TooManyRows
    return rows


def _lines(text: str) -> Iterator[tuple[Place, Any]]:
    number, position, broken = 1, 0, 0
    for line in _LINE.finditer(text):
        number += text.count("\n", position, line.start())
        position, value = line.end(), _line_value(line[0])
        yield Place(number), value
        broken += isinstance(value, Unusable)
        if broken > MAX_SKIPPED:
            return


def _documents(text: str) -> Iterator[tuple[Place, Any]]:
    number, start, end = 1, 0, 0
    while content := _CONTENT.search(text, end):
        number += text.count("\n", start, content.start())
        start = content.start()
        try:
            value, end = DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            cause = error.msg.removesuffix(" at")
            raise InvalidInput(
                f"Not valid JSON at line {error.lineno}, column {error.colno}: {cause}."
            ) from None
        yield Place(number), value


def _line_value(line: str) -> Any:
    try:
        return DECODER.decode(line.strip().lstrip("\ufeff").removesuffix(","))
    except json.JSONDecodeError as error:
        return Unusable(f"it is not valid JSON ({error.msg.removesuffix(' at')} at column {error.colno})")


def _unnested(values: Rows, nesting: Nesting) -> Iterable[tuple[Place, Any]]:
    if len(values) == 1:
        return ((Place(number), row) for number, row in enumerate(nesting.rows_of_document(values[0][1]), 1))
    if any(nesting.has_rows_inside(value) for _, value in values[:SAMPLE]):
        return ((place, row) for place, value in values for row in nesting.rows_of(value, {}))
    return values


def _as_cells(rows: Rows) -> list[grid.Row]:
    def cell(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else text_of(value)

    return [(place, [cell(value) for value in values]) for place, values in rows if values]


def _as_table(rows: Rows, mapping: Columns) -> Table:
    paths = [name for each in mapping.values() for name in each if isinstance(name, str) and "." in name]
    columns: dict[str, None] = {}
    filled: set[str] = set()
    for _, record in rows:
        if not isinstance(record, dict):
            continue
        _flatten(record, paths)
        if not filled.issuperset(record):
            columns |= dict.fromkeys(record)
            filled.update(key for key, value in record.items() if value not in (None, "", [], {}))
            check_width(len(columns))
    if not columns:
        cause = next((f": {place}: {value}" for place, value in rows if isinstance(value, Unusable)), "")
        raise NoQuestions(f"The file holds no questions{cause}.")
    columns.pop(REPEATED_KEY, None)
    return Table(list(columns), filled, len(rows), _records(rows))


def _flatten(record: dict[str, Any], paths: list[str]) -> None:
    """Lift any dotted path that the uploader names, and what is nested in the question or its wrapper."""
    for path in paths:
        value: Any = record
        for key in path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        if value is not None:
            record[path] = value
    for name in ("question", "input", "inputs", "outputs"):
        if isinstance(nested := record.get(name), dict) and _wraps_columns(name, nested, record):
            del record[name]
            record.update({f"{name}.{key}": value for key, value in nested.items()})


def _wraps_columns(name: str, nested: dict[str, Any], record: dict[str, Any]) -> bool:
    """Several outputs are the fields of one answer, and an input beside a question is its passage."""
    if name == "outputs":
        return len(nested) == 1 or "answer" in nested
    return name == "question" or not any(
        names.role_name(key) in ("question", "instruction") for key in record
    )


def _records(rows: Rows) -> Iterator[tuple[Place, Record | Unusable]]:
    rows.reverse()
    while rows:
        place, value = rows.pop()
        if isinstance(value, Unusable):
            yield place, value
        elif not isinstance(value, dict):
            yield place, Unusable("it is not a JSON object")
        elif twice := next(_repeated_keys(value), None):
            yield place, Unusable(f"it has the key {quoted(twice)} twice")
        elif value:
            yield place, value


def _repeated_keys(record: dict[str, Any]) -> Iterator[str]:
    for each in chain([record], record.values()):
        if isinstance(each, dict) and REPEATED_KEY in each:
            yield each[REPEATED_KEY]
