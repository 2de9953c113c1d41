"""Whether a model is sent all that it needs."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from arena.core.items import Item, Kind
from arena.core.notices import Notice
from arena.readers.cells import json_text, text_size
from arena.readers.columns import names
from arena.readers.columns.candidates import fields_of
from arena.readers.columns.layout import Layout
from arena.readers.doubts.sampling import most, sent_text, spread
from arena.readers.table import Table, listed, quoted

# A field is of substance where it has this many bytes, and a quarter of the row's text, in a tenth of rows.
_MIN_BYTES = 16
_EXPLAINS = re.compile("expla|^exp$|rational|analysis|solution|support|cot|answer|解析")
# A question mark, two words, a sum, or a few characters of a script that has no spaces.
_ASKS = re.compile(r"[?？]|[^\W\d]\S*\s+\S*\w|\d\S*\s+[^\W\d]|[\d)] ?[-+*/×÷^=] ?[\d(]|[\u0e00-\ud7ff]{2}")


def doubts_about_prompts(items: list[Item], layout: Layout, table: Table) -> Iterator[Notice]:
    if images := [name for name in layout.ignored if names.role_name(name) == "image"] + table.media:
        yield Notice(
            "text-only",
            "Models are sent text only, so a question that needs its {columns} cannot be answered.",
            columns=listed(images),
        )
    checks = json_text([item.checks for item in spread(items)])
    unused = [name for name in layout.ignored if name not in table.used and f"{{{name}}}" not in checks]
    unused = [name for name in unused if not name.startswith("__")]
    is_promptfoo = any(name.lower() != "checks" for name in layout.checks)
    if is_promptfoo and unused and not table.is_framed:
        # Its tests come without their prompt, which would have placed even the shortest variable.
        yield Notice(
            "unplaced-variables",
            "No prompt came with the tests, so these variables are not sent: {columns}. "
            "Give a template that places them.",
            columns=listed(unused),
        )
    else:
        yield from _unused_text(spread(items), unused, table.outer)
    spare = [name for name in unused if names.role_name(name) == "choices"]
    if spare and any(item.kind is Kind.SHORT for item in items):
        yield Notice(
            "choices-named-twice",
            "Not used: {columns}. Give the choices the same name in every row.",
            columns=listed(spare),
        )
    if not table.is_framed and not layout.subjective and most(items, _is_bare):
        yield Notice(
            "bare-prompts",
            "Most questions are a bare word or value, such as {question}, which no model can answer. "
            "Choose another column as the question, or give a template that says what to do.",
            question=quoted(next(filter(_is_bare, items)).question),
        )


def _is_bare(item: Item) -> bool:
    # One word with choices may be a test of vocabulary.
    if item.preamble or (item.choices and not item.passage):
        return False
    return not _ASKS.search(item.question[:300]) and "__" not in item.question


def _unused_text(sample: list[Item], unused: list[str], outer: dict[str, Any]) -> Iterator[Notice]:
    rows: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for item in sample if unused or outer else ():
        floor = max(_MIN_BYTES, len(sent_text(item).encode()) / 3)
        for column, value in (outer | {name: item.columns.get(name) for name in unused}).items():
            if (size := text_size(value)) >= floor:
                path = _where_the_text_is(column, value, size)
                rows[path] += 1
                sizes[path] += size
    found = [path for path, _ in sizes.most_common() if rows[path] * 10 >= len(sample)]
    explaining = [path for path in found if _EXPLAINS.search(path.lower())]
    if needed := [path for path in found if path not in explaining]:
        yield Notice(
            "unused-text",
            "Not used: {columns}. If a model needs that text, set it as the passage in the columns option, "
            "or place it in a template.",
            columns=listed(needed),
        )
    if explaining:
        yield Notice(
            "unused-explanations",
            "Not sent, since it seems to give or explain the answer: {columns}.",
            columns=listed(explaining),
        )


def _where_the_text_is(column: str, value: Any, size: int) -> str:
    """The innermost field that holds most of it."""
    fields = fields_of([{column: value}])
    return max((path for path in fields if text_size(fields[path]) * 2 > size), key=len, default=column)
