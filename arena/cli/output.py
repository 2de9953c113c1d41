"""Printing tables and JSON."""

import json
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

import click
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Column, Table

from arena.core.figures import rounded

# A file or a provider could otherwise move the cursor, retitle the terminal or reverse a line.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_UNBOUNDED = 100_000
_GAP = 3

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the table.")


def plain(text: object) -> str:
    return _CONTROL.sub("\ufffd", str(text))


def say(text: str) -> None:
    click.echo(plain(text))


def note(text: str) -> None:
    """For people, on standard error, so that standard output stays fit for programs."""
    click.echo(plain(text), err=True)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2))


def print_wide_table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """As several tables where the columns do not fit side by side. Each repeats the first column."""
    first, *widths = (max(cell_len(line[n]) for line in (headers, *rows)) for n in range(len(headers)))
    room = _console().width - first
    blocks: list[list[int]] = [[]]
    for number, width in enumerate(widths, 1):
        if blocks[-1] and sum(_GAP + widths[n - 1] for n in blocks[-1]) + _GAP + width > room:
            blocks.append([])
        blocks[-1].append(number)
    for block in blocks:
        if block is not blocks[0]:
            say("")
        heads, *lines = ([line[n] for n in (0, *block)] for line in (headers, *rows))
        print_table(heads, lines)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    columns = (Column(plain(header), overflow="fold") for header in headers)
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*("" if cell is None else plain(cell) for cell in row))
    _console().print(table)


def _console() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = _UNBOUNDED
    return console


def with_interval(value: float | None, interval: Sequence[float] | None, form: str = "z.1f") -> str:
    if value is None:
        return "-"
    ends = " to ".join(rounded(end, form) for end in interval or ())
    return rounded(value, form) + (f" ({ends})" if ends else "")
