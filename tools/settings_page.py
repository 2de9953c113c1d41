"""Writes docs/settings.md from the code. With `--check`, fails if the page is out of date."""

import re
import sys
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from typing import Any

from arena.api.common.flood import WRITES_PER_MINUTE
from arena.config import SETTINGS_FILE, Settings, variable_name
from arena.core.limits import DAY, HOUR, MINUTE, Limit

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "settings.md"
MEANINGS = Path(__file__).with_name("limits.toml")

TEMPLATE = """\
# Settings and limits

`make docs` writes this page from the code.

## Settings

A setting is an environment variable, or a line in `{file}` in the instance folder; the environment wins.
An empty value means the default. Settings are read at start, and a bad one stops it with a message.

{settings}

## Limits on rate

Past one, the reply is 429 with `Retry-After`. A period starts at the first use.
The counts are in the database, so they hold over all processes and restarts.
The last row is counted in Redis, or without Redis by each web process.
`ARENA_RATELIMIT_ENABLED=false` lifts them all. The daily budgets are among the settings above.

{rates}

## Limits on size

{sizes}
"""


def page() -> str:
    meanings = tomllib.loads(MEANINGS.read_text())
    maxima = {f"{package}.{name}": value for package, name, value in _constants(r"^(MAX_\w+) = ")}
    limits = {limit.name: limit for _, _, limit in _constants(r"^(\w+) = Limit\(")}
    described = {key for group in meanings["sizes"].values() for key in group if ".MAX_" in key}
    if strays := (maxima.keys() ^ {*described, *meanings["not_limits"]}) | (
        limits.keys() ^ meanings["rates"]
    ):
        sys.exit(f"Only the code, or only {MEANINGS.name}, has: {', '.join(sorted(strays))}")

    rates = [_rate(meaning, limits[name]) for name, meaning in meanings["rates"].items()]
    rates.append(["Requests other than reads, from an address", f"{WRITES_PER_MINUTE:,}", "1 minute"])
    sizes = []
    for title, group in meanings["sizes"].items():
        rows = [[meaning, _amount(key, maxima.get(key) or _constant(key))] for key, meaning in group.items()]
        sizes.append(f"### {title}\n\n{_table(['what', 'limit'], rows)}")
    return TEMPLATE.format(
        file=SETTINGS_FILE,
        settings=_table(["variable", "default", "meaning"], _settings()),
        rates=_table(["what", "at most", "in"], rates),
        sizes="\n\n".join(sizes),
    )


def _constants(pattern: str) -> Iterator[tuple[str, str, Any]]:
    """The package, name and value of each constant that is defined by a line like `pattern`."""
    for path in (ROOT / "arena").rglob("*.py"):
        parts = path.relative_to(ROOT / "arena").with_suffix("").parts
        for name in re.findall(pattern, path.read_text(), re.MULTILINE):
            yield ".".join(parts[:-1]), name, _constant(".".join([*parts, name]))


def _constant(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"arena.{module}"), name)


def _settings() -> Iterator[list[str]]:
    for setting in fields(Settings):
        default = str(setting.default).lower() if setting.type is bool else str(setting.default)
        meaning = setting.metadata["meaning"]
        if choices := setting.metadata["choices"]:
            meaning += f" One of {', '.join(f'`{choice}`' for choice in choices)}."
        yield [f"`{variable_name(setting.name)}`", default and f"`{default}`", meaning]


def _rate(meaning: str, limit: Limit) -> list[str]:
    return [meaning, _amount(limit.name, limit.allowed), _span(limit.seconds)]


def _amount(name: str, value: int | timedelta) -> str:
    if isinstance(value, timedelta):
        return _span(int(value.total_seconds()))
    if "bytes" in name.lower():
        return f"{value:,} bytes" if value % 2**20 else f"{value >> 20:,} MB"
    return f"{value:,}"


def _span(seconds: int) -> str:
    units = {"day": DAY, "hour": HOUR, "minute": MINUTE, "second": 1}
    unit, count = next((unit, seconds // size) for unit, size in units.items() if seconds % size == 0)
    return f"{count} {unit}{'s' * (count > 1)}"


def _table(head: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in [head, *rows]]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        PAGE.write_text(page())
    elif PAGE.read_text() != page():
        sys.exit("docs/settings.md is out of date: run `make docs`.")
