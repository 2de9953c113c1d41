"""Votes summed for each pair of models, which is all that a rating needs to know of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class PairCounts:
    """`wins[i, j]` counts the wins of model i over model j; `ties` is symmetric."""

    wins: Floats
    ties: Floats

    @classmethod
    def from_rows(cls, size: int, rows: ArrayLike) -> Self:
        """Sum rows of (first model, second model, wins of the first, its losses, ties)."""
        first, second, wins, losses, ties = np.asarray(rows, dtype=np.int64).reshape(-1, 5).T
        tied = sum_by_pair(size, first, second, ties)
        return cls(
            sum_by_pair(size, first, second, wins) + sum_by_pair(size, second, first, losses), tied + tied.T
        )

    @property
    def games(self) -> Floats:
        return self.wins + self.wins.T + self.ties

    @property
    def points(self) -> Floats:
        return self.wins + self.ties / 2

    @property
    def votes(self) -> Floats:
        votes: Floats = self.games.sum(axis=1)
        return votes

    def __add__(self, other: "PairCounts") -> "PairCounts":
        return PairCounts(self.wins + other.wins, self.ties + other.ties)

    def __sub__(self, other: "PairCounts") -> "PairCounts":
        return PairCounts(self.wins - other.wins, self.ties - other.ties)


def sum_by(size: int, index: Ints, values: ArrayLike) -> Floats:
    return np.bincount(index, np.asarray(values, dtype=np.float64), size).astype(np.float64, copy=False)


def sum_by_pair(size: int, first: Ints, second: Ints, values: ArrayLike) -> Floats:
    return sum_by(size * size, first * size + second, values).reshape(size, size)
