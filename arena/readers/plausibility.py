"""Looks at a table's items as a whole, for the misreadings that no single row shows."""

import re
from collections import Counter

from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind
from arena.readers import names
from arena.readers.layout import Layout
from arena.readers.table import listed, quoted

_KEY = re.compile(r"\(?[A-H]\)?")
_INDEX = re.compile(r"[0-9]")
_SHOWS_OPTIONS = re.compile(r"(?<![A-Za-z])B(?![A-Za-z])")
_LONG_ANSWER = 200


def refuse_missing_choices(items: list[Item], layout: Layout, list_columns: list[str]) -> None:
    """Keys whose choices went unrecognised must not pass for short answers: no model could give them."""
    short = [item for item in items if item.kind is Kind.SHORT]
    if len(short) * 2 <= len(items):
        return
    unknown = [column for column in layout.ignored if not names.role_of(column)]
    stems = Counter(names.plain(column)[:-1] for column in unknown)
    suspects = [name for name in unknown if name in list_columns or stems[names.plain(name)[:-1]] > 1]
    keyed = [
        item
        for item in short
        if (_KEY.fullmatch(item.answers[0]) and not _shows_options(item))
        or (suspects and _INDEX.fullmatch(item.answers[0]))
    ]
    if len(keyed) >= 0.9 * len(short):
        raise InvalidInput(
            f"Answers such as {quoted(keyed[0].answers[0])} point to choices, but no column is named as those"
            + (f"; are they among {listed(suspects or unknown)}?" if unknown else ".")
            + " Set choices in the columns option, or answer_format to text if they are meant as text.",
            field="columns",
        )


def _shows_options(item: Item) -> bool:
    texts = (item.question, item.passage, *(message.content for message in item.preamble))
    return any(map(_SHOWS_OPTIONS.search, texts))


def doubts_about(items: list[Item]) -> list[str]:
    """Warnings about a file that was read as written, but would give a score that means little."""
    doubts = []
    keys = Counter(item.answers for item in items if item.choices)
    if len(keys) == 1 and keys.total() >= 20:
        doubts.append(f"Every right answer is {''.join(*keys)}, so a model that favours it will score well.")
    long = sum(item.kind is Kind.SHORT and len(item.answers[0]) > _LONG_ANSWER for item in items)
    if long * 2 > len(items):
        doubts.append(
            f"Most answers are over {_LONG_ANSWER} characters long, and a reply must match one to be right. "
            "To have replies judged instead, set prompt and example in the columns option."
        )
    return doubts
