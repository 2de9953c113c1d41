"""Finding the same questions in two files, however their rows were moved, added or removed."""

import hashlib
import json
from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

from arena.core.items import LETTERS, Item


class Fingerprint(NamedTuple):
    """Baseline files hold these, so they must never change."""

    # What is asked and what counts as right. A score under another key says nothing of the model.
    content: str
    # What may change while the question stays, and yet tells apart two rows with one content.
    detail: str


def fingerprint(item: Item) -> Fingerprint:
    right = [item.choices[LETTERS.index(letter)] for letter in item.answers] if item.choices else item.answers
    texts = [item.passage, item.question, *item.follow_ups], sorted(item.choices), sorted(right)
    words = [[text.split() for text in part] for part in texts]
    return Fingerprint(_digest(words, item.checks), _digest(item.preamble, item.columns))


def matches(first: Sequence[Fingerprint], second: Sequence[Fingerprint]) -> list[tuple[int, int]]:
    """Pairs of places in the two, in the first's order: whole fingerprints match before contents alone."""
    found: dict[int, int] = {}
    for length in (2, 1):
        taken = set(found.values())
        waiting: defaultdict[tuple[str, ...], deque[int]] = defaultdict(deque)
        for place, each in enumerate(second):
            if place not in taken:
                waiting[each[:length]].append(place)
        for place, each in enumerate(first):
            if place not in found and (alike := waiting.get(each[:length])):
                found[place] = alike.popleft()
    return sorted(found.items())


def _digest(*values: object) -> str:
    return hashlib.blake2b(json.dumps(values, sort_keys=True).encode(), digest_size=8).hexdigest()
