"""Which items a run asks, and which worked examples go before each."""

import hashlib
import heapq
from collections.abc import Iterator, Sequence

from sqlalchemy import select

from arena.core.db import db
from arena.core.items import Item
from arena.datasets.models import DatasetVersion
from arena.datasets.versions import first_positions, load_items
from arena.runs.models import Run

CHUNK = 256


def chosen_positions(size: int, limit: int | None, seed: int) -> Sequence[int]:
    """A hash orders the items, so a seed picks the same on every Python, and a larger limit adds to them."""
    return range(size) if limit is None or limit >= size else sorted(shuffled_positions(size, limit, seed))


def shuffled_positions(size: int, count: int, seed: int) -> list[int]:
    def rank(position: int) -> bytes:
        return hashlib.blake2b(f"{seed}:{position}".encode(), digest_size=8).digest()

    return heapq.nsmallest(count, range(size), key=rank)


def run_positions(run: Run) -> Sequence[int]:
    size = db.session.scalar(select(DatasetVersion.size).filter_by(id=run.version_id)) or 0
    return chosen_positions(size, run.limit, run.seed)


def chunks(positions: Sequence[int], repeats: int = 1) -> Iterator[Sequence[int]]:
    size = max(1, CHUNK // repeats)
    return (positions[start : start + size] for start in range(0, len(positions), size))


class Examples:
    """The first `shots` items of the question's subject, or of the whole file if it lacks that subject."""

    def __init__(self, version_id: int | None, shots: int) -> None:
        self._version_id, self._shots = version_id, shots
        self._by_subject: dict[str | None, list[Item]] = {}

    def before(self, item: Item) -> list[Item]:
        candidates = self._candidates(item.subject) or self._candidates(None)
        # An example that is the question itself would give its answer away.
        asked = item.question, item.passage, sorted(item.choices)
        others = [one for one in candidates if (one.question, one.passage, sorted(one.choices)) != asked]
        return others[: self._shots]

    def _candidates(self, subject: str | None) -> list[Item]:
        if self._version_id is None:
            return []
        if subject not in self._by_subject:
            positions = first_positions(self._version_id, subject, self._shots + 1)
            items = load_items(self._version_id, positions)
            self._by_subject[subject] = [items[position] for position in positions if position in items]
        return self._by_subject[subject]
