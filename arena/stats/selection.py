"""Which of several models are shown to be within a margin of the best, whichever that truly is."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arena.stats.clusters import Sample
from arena.stats.distributions import ALPHA
from arena.stats.scores import Interval

# By how much the questions might grow, up to a hundredfold: a loss of exactly the margin is never settled.
_GROWTHS = [100 ** (step / 127) for step in range(1, 128)]


class Standing(StrEnum):
    BEST = "best"
    WITHIN = "within"
    WORSE = "worse"
    UNDECIDED = "undecided"


class Sheet(NamedTuple):
    """One dataset: each question's cluster, and a row of scores for each model, with NaN for none."""

    clusters: NDArray[np.int64]
    scores: NDArray[np.float64]


class Place(NamedTuple):
    standing: Standing
    # The best model's score less this one's, with an interval that holds for all the models at once.
    loss: float = 0.0
    interval: Interval | None = None
    more_questions: int | None = None


class Contest:
    """Models by their rows in the sheets, beside the one in row `best`. Datasets weigh equally."""

    def __init__(self, sheets: Sequence[Sheet], best: int) -> None:
        self._sheets, self._best = sheets, best
        self._models = range(len(sheets[0].scores))
        self._alpha = ALPHA / max(1, len(self._models) - 1)
        self._samples: dict[tuple[int, int], list[Sample]] = {}
        self.overlap = _overlaps([sheet.clusters for sheet in sheets])

    def standing(self, model: int, margin: float) -> Standing:
        """The top score may be luck, so `within` must hold against every rival, of which one is the best."""
        return Standing.BEST if model == self._best else self._standing(model, self._rivals(model), margin)

    def place(self, model: int, margin: float) -> Place:
        if (standing := self.standing(model, margin)) == Standing.BEST:
            return Place(standing)
        more = self._more_questions(model, margin) if standing == Standing.UNDECIDED else None
        return Place(standing, *self._loss(self._best, model), more)

    def _more_questions(self, model: int, margin: float) -> int:
        hardest = [max(self._rivals(model), key=lambda rival: self._loss(rival, model)[1][1]), self._best]

        def settles(growth: float) -> bool:
            return self._standing(model, hardest, margin, growth) != Standing.UNDECIDED

        growth = _GROWTHS[bisect_left(_GROWTHS[:-1], True, key=settles)]
        return _two_digits((growth - 1) * sum(len(sheet.clusters) for sheet in self._sheets))

    def _rivals(self, model: int) -> list[int]:
        return [rival for rival in self._models if rival != model]

    def _standing(self, model: int, rivals: Sequence[int], margin: float, growth: float = 1) -> Standing:
        if self._loss(self._best, model, growth)[1][0] > margin:
            return Standing.WORSE
        is_within = all(self._loss(rival, model, growth)[1][1] <= margin for rival in rivals)
        return Standing.WITHIN if is_within else Standing.UNDECIDED

    def _loss(self, rival: int, model: int, growth: float = 1) -> tuple[float, Interval]:
        if (rival, model) not in self._samples:
            self._samples[rival, model] = [_differences(sheet, rival, model) for sheet in self._sheets]
        estimates = [_estimate(each.times(growth), self._alpha) for each in self._samples[rival, model]]
        return average(estimates, self.overlap)


def _overlaps(clusters: Sequence[NDArray[np.int64]]) -> NDArray[np.float64]:
    """How far two datasets' errors go together, from the clusters that they share."""
    sets = [set(each.tolist()) for each in clusters]
    return np.array([[len(one & two) / math.sqrt(len(one) * len(two)) for two in sets] for one in sets])


def average(
    estimates: Sequence[tuple[float, Interval]], overlap: NDArray[np.float64]
) -> tuple[float, Interval]:
    """The mean of the datasets' figures, with its interval from theirs (Zou's MOVER)."""
    values = np.array([value for value, _ in estimates])
    reaches = abs(np.array([interval for _, interval in estimates]).T - values)
    below, above = (math.sqrt(reach @ overlap @ reach) / len(values) for reach in reaches)
    mean = float(values.mean())
    return mean, (mean - below, mean + above)


def _differences(sheet: Sheet, first: int, second: int) -> Sample:
    differences = sheet.scores[first] - sheet.scores[second]
    paired = ~np.isnan(differences)
    return Sample.of_arrays(sheet.clusters[paired], differences[paired])


def _estimate(sample: Sample, alpha: float) -> tuple[float, Interval]:
    if not sample.count:
        return 0.0, (-100.0, 100.0)
    low, high = sample.pass_test(alpha).interval or (-100.0, 100.0)
    return sample.mean, (low, max(high, sample.ceiling(alpha)))


def _two_digits(count: float) -> int:
    unit: int = 10 ** max(0, math.floor(math.log10(count)) - 1)
    return math.ceil(count / unit) * unit
