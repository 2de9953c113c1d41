"""What a judge's verdicts on pairs come to, and how they compare with people's. 0 is always a tie."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from arena.stats.scores import proportion_interval

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Rate:
    """From 0 to 100; None of no pairs."""

    percent: float | None
    interval: tuple[float, float] | None
    pairs: int

    @classmethod
    def of(cls, outcomes: Iterable[bool]) -> "Rate":
        if not (listed := list(outcomes)):
            return cls(None, None, 0)
        return cls(
            100 * sum(listed) / len(listed), proportion_interval(sum(listed), len(listed)), len(listed)
        )


def settled(one_order: int | None, other_order: int | None) -> int:
    """The winner that both orders name. A verdict that flips, or that could not be read, is a tie."""
    return one_order if one_order and one_order == other_order else 0


def agreement(judged: Mapping[Key, int], people: Mapping[Key, Sequence[int]]) -> Rate:
    """On the pairs where one outcome has more of the people's votes than any other."""
    favoured = {pair: _plurality(people[pair]) for pair in judged.keys() & people.keys()}
    return Rate.of(judged[pair] == winner for pair, winner in favoured.items() if winner is not None)


def _plurality(votes: Sequence[int]) -> int | None:
    (winner, most), *others = Counter(votes).most_common(2)
    return None if others and others[0][1] == most else winner
