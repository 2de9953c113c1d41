"""Finishes the items once the whole file has shown how it writes its answers."""

import re
from dataclasses import dataclass, replace
from typing import Any

from arena.core.items import LETTERS, Item, Kind, Message
from arena.readers.cells import json_text, structure_in
from arena.readers.options import Options
from arena.readers.promptfoo.assertions import Check
from arena.readers.rows.choices import shuffled
from arena.readers.rows.conventions import Convention, find_convention
from arena.readers.rows.keys import Key
from arena.readers.table import Place, Unusable

Skipped = list[tuple[Place, str]]

_NEARLY_ALL = 0.8
_WHOLE = re.compile(r"[0-9]+")
_CONTINENTAL = re.compile(r"-?(?:[1-9][0-9]{0,2}(?:\.[0-9]{3})+|[0-9]+)(?:,[0-9]+)?(?: ?[%€])?")
_ENGLISH = re.compile(r"-?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?(?: ?[%€])?")
_LIST = re.compile(r"[0-9]+(?:,[0-9]+){2,}")


@dataclass(slots=True)
class Draft:
    """A choice question, whose key is read once the whole file has shown how it writes them."""

    key: Key
    question: str
    choices: tuple[str, ...]
    subject: str
    passage: str
    preamble: tuple[Message, ...]
    columns: dict[str, Any]
    checks: tuple[Check, ...]

    def finish(self, convention: Convention, *, shuffle: bool) -> Item:
        texts, right = self.choices, convention.indexes(self.key)
        if shuffle and self.key.is_marked:
            order = shuffled(self.question, texts)
            texts, right = tuple(texts[index] for index in order), tuple(sorted(map(order.index, right)))
        kind = Kind.SINGLE if len(right) == 1 else Kind.MULTIPLE
        letters = tuple(LETTERS[index] for index in right)
        return Item(
            kind,
            self.question,
            texts,
            letters,
            self.subject,
            self.passage,
            self.preamble,
            columns=self.columns,
            checks=self.checks,
        )


def settle(
    entries: list[Item | Draft], options: Options, skipped: Skipped, assumed: dict[str, Any]
) -> list[Item]:
    """Adds to `skipped` and `assumed`."""
    keys = [entry.key for entry in entries if isinstance(entry, Draft)]
    convention = find_convention(keys, options)
    if keys:
        assumed["answer_format"] = convention.answer_format
        if convention.index_base is not None:
            assumed["index_base"] = convention.index_base
    # A file that marks its right choices, and lists them first, leaves the shuffling to its reader.
    shuffle = sum(key.is_marked and 0 in (key.letter or ()) for key in keys) > _NEARLY_ALL * len(keys)
    if shuffle:
        assumed["shuffled_choices"] = True
    items = []
    for entry in entries:
        try:
            items.append(entry.finish(convention, shuffle=shuffle) if isinstance(entry, Draft) else entry)
        except Unusable as cause:
            assert isinstance(entry, Draft)
            skipped.append((entry.key.place, cause.args[0]))
    return items if options.answer_format == "text" else _with_plain_keys(items, assumed)


def _with_plain_keys(items: list[Item], assumed: dict[str, Any]) -> list[Item]:
    keys = {key for item in items if item.kind is Kind.SHORT for key in item.answers}
    rewritten: dict[str, tuple[str, ...]] = {}
    if all(map(_WHOLE.fullmatch, keys)):
        # Zeros in front are padding here. Among other keys they make a code.
        rewritten = {key: (key, key.lstrip("0") or "0") for key in keys if key[0] == "0" and len(key) > 1}
    elif assumed.get("header_row") and all(key.startswith("{'") for key in keys):
        # As a data frame saves objects in its cells.
        objects = {key: structure_in(key) for key in keys}
        rewritten = {key: (json_text(each),) for key, each in objects.items() if isinstance(each, dict)}
    elif assumed.get("delimiter") == ";" and _has_decimal_commas(keys):
        assumed["decimal_comma"] = True
        numbers = filter(_CONTINENTAL.fullmatch, keys)
        rewritten = {key: (key.replace(".", "").replace(",", "."),) for key in numbers}
    for at, item in enumerate(items if rewritten else ()):
        if item.kind is Kind.SHORT and not rewritten.keys().isdisjoint(item.answers):
            answers = (each for key in item.answers for each in rewritten.get(key, (key,)))
            items[at] = replace(item, answers=tuple(dict.fromkeys(answers)))
    return items


def _has_decimal_commas(keys: set[str]) -> bool:
    """Some number can only be read with one, and none can only be read without."""
    ways = {(bool(_CONTINENTAL.fullmatch(key)), bool(_ENGLISH.fullmatch(key))) for key in keys}
    return (True, False) in ways and (False, True) not in ways and not any(map(_LIST.fullmatch, keys))
