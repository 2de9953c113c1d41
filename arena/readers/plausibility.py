"""Looks at a table's items as a whole, for the misreadings that no single row shows."""

import re
from collections import Counter
from collections.abc import Callable, Iterator

from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind
from arena.readers.cells import structure_in
from arena.readers.columns import names
from arena.readers.columns.layout import Layout
from arena.readers.rows.short_answers import VERDICTS
from arena.readers.table import Record, listed, quoted

_KEY = re.compile(r"\(?[A-H]\)?")
_INDEX = re.compile(r"[0-9]")
_SHOWS_OPTIONS = re.compile(r"(?<![A-Za-z])B(?![A-Za-z])")
# In UTF-8, so about 15 English words or 30 Chinese characters.
_SENTENCE_BYTES = 90
_PASSAGE_BYTES = 200


def refuse_missing_choices(items: list[Item], layout: Layout, sample: list[Record]) -> None:
    """Keys whose choices went unrecognised must not pass for short answers: no model could give them."""
    short = [item for item in items if item.kind is Kind.SHORT]
    if len(short) * 2 <= len(items):
        return
    suspects = _possible_choices(layout, sample)
    keyed = [
        item
        for item in short
        if (_KEY.fullmatch(item.answers[0]) and not _shows(_SHOWS_OPTIONS, item))
        or (suspects and _INDEX.fullmatch(item.answers[0]))
    ]
    if len(keyed) >= 0.9 * len(short):
        raise InvalidInput(
            f"Answers such as {quoted(keyed[0].answers[0])} point to choices, but no column is named as those"
            + (
                f"; are they among {listed(suspects or layout.unknown)}?"
                if suspects or layout.unknown
                else "."
            )
            + " Set choices in the columns option, or answer_format to text if they are meant as text.",
            field="columns",
        )


def doubts_about_columns(items: list[Item], layout: Layout, sample: list[Record]) -> Iterator[str]:
    """Warnings that a model may not be sent all that it needs."""
    if images := [name for name in layout.ignored if names.role_name(name) == "image"]:
        yield f"Models are sent text only, so a question that needs its {listed(images)} cannot be answered."
    if layout.subjective:
        return
    prose = [
        name for name in layout.ignored if names.role_name(name) in ("", "prompt") and _is_prose(name, sample)
    ]
    if prose and "passage" not in layout.roles:
        yield f"Not used: {listed(prose)}. If the questions are about it, set passage in the columns option."
    spare = [name for name in layout.ignored if names.role_name(name) == "choices"]
    if spare and any(item.kind is Kind.SHORT for item in items):
        yield f"Not used: {listed(spare)}. Give the choices the same name in every row."
    if "choices" in layout.roles or not _most(items, _short_answer):
        return
    if suspects := _possible_choices(layout, sample):
        yield f"Not used: {listed(suspects)}. If those are the choices, set choices in the columns option."
    has_classes = len({item.answers for item in items}) * 2 <= len(items)
    if has_classes and names.plain(layout.roles["answer"][0]) == "label" and _most(items, _hides_its_class):
        yield (
            f"The answers are class labels, such as {quoted(items[0].answers[0])}, which the questions "
            "do not list. Give each run a template that does."
        )


def doubts_about_items(items: list[Item]) -> Iterator[str]:
    """Warnings about a file that was read as written, but would give a score that means little."""
    keys = Counter(item.answers for item in items if item.choices)
    if len(keys) == 1 and keys.total() >= 20:
        yield f"Every right answer is {''.join(*keys)}, so a model that favours it will score well."
    if _most(items, lambda item: _short_answer(item).startswith(('["', "['"))):
        yield 'Most answers are lists, taken as one text. To accept any entry, call the column "answers".'
    elif _most(
        items, lambda item: len(_short_answer(item).encode()) > _SENTENCE_BYTES and item.answers[0][0] != "{"
    ):
        yield (
            "Most answers are sentences, and a reply must match one word for word to be right. "
            "To have replies judged instead, set prompt and example in the columns option."
        )


def _short_answer(item: Item) -> str:
    return item.answers[0] if item.kind is Kind.SHORT else ""


def _most(items: list[Item], holds: Callable[[Item], object]) -> bool:
    spread = items[:: len(items) // 1000 + 1]
    return sum(map(bool, map(holds, spread))) * 2 > len(spread)


def _possible_choices(layout: Layout, sample: list[Record]) -> list[str]:
    """Unused columns that hold lists, or are named alike but for a last letter or digit."""
    stems = Counter(names.plain(name)[:-1] for name in layout.unknown)
    return [
        name
        for name in layout.ignored
        if names.role_name(name) in ("", "answer")
        and (stems[names.plain(name)[:-1]] > 1 or isinstance(structure_in(sample[0].get(name)), list))
    ]


def _is_prose(column: str, sample: list[Record]) -> bool:
    texts = (value for record in sample if isinstance(value := record.get(column), str))
    return sum(len(text.encode(errors="replace")) > _PASSAGE_BYTES for text in texts) * 2 > len(sample)


def _shows(pattern: re.Pattern[str], item: Item) -> bool:
    texts = (item.question, item.passage, *(message.content for message in item.preamble))
    return any(map(pattern.search, texts))


def _hides_its_class(item: Item) -> bool:
    label = re.compile(rf"(?<![a-z0-9]){re.escape(item.answers[0][:100])}(?![a-z0-9])", re.IGNORECASE)
    return item.answers[0].lower() not in VERDICTS and not _shows(label, item)
