"""Intervals and paired tests where scores come in clusters: copies, repeats, or questions on one passage.

Where every cluster holds one score, each figure is that of `scores`.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from arena.stats.distributions import ALPHA, t_critical, z_critical
from arena.stats.scores import (
    Comparison,
    Interval,
    compare_proportions,
    paired_ceiling,
    paired_interval,
    proportion_interval,
    student_interval,
    student_test,
)

# With fewer clusters that differ, Student's test is too bold for scores that are mostly 0 or 100.
MANY_DIFFERING = 30
# A few agreeing clusters do not show that their members are independent, so this much of one more is
# imagined, whose members all go the other way.
DOUBT = 0.1
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Sample:
    """The sums that describe scores from 0 to 100, or differences of such scores."""

    count: float
    gains: float
    losses: float
    # Of the squared distances of the clusters' totals from what the mean predicts.
    scatter: float
    # The size of the cluster that the average score is in.
    cluster_size: float
    # How many clusters have a total other than 0.
    differing: float
    # The size of the average point's step: 100 where every score is all or nothing.
    step: float

    @classmethod
    def of(cls, scores: Iterable[tuple[Hashable, float]]) -> Self:
        """From each score's cluster and value."""
        pairs = np.fromiter(((hash(cluster), score) for cluster, score in scores), dtype="i8, f8")
        return cls.of_arrays(pairs["f0"], pairs["f1"])

    @classmethod
    def of_arrays(cls, clusters: NDArray[np.int64], scores: NDArray[np.float64]) -> Self:
        if not (count := len(scores)):
            return cls(0, 0.0, 0.0, 0.0, cluster_size=1.0, differing=0, step=100.0)
        _, members, sizes = np.unique(clusters, return_inverse=True, return_counts=True)
        totals = np.bincount(members, scores)
        gains, losses = float(scores[scores > 0].sum()), float((-scores[scores < 0]).sum())
        scatter = float(np.square(totals - sizes * (gains - losses) / count).sum())
        return cls(
            count,
            gains,
            losses,
            scatter if scatter > _ROUNDING else 0.0,
            cluster_size=int(np.square(sizes).sum()) / count,
            differing=int((abs(totals) > _ROUNDING).sum()),
            step=float(np.square(scores).sum()) / (gains + losses) if gains + losses else 100.0,
        )

    @property
    def mean(self) -> float:
        return (self.gains - self.losses) / self.count

    @property
    def units(self) -> float:
        """How many clusters of equal size these are worth (Kish)."""
        return self.count / self.cluster_size

    def times(self, factor: float) -> Self:
        """What so many times the questions would give, if they were like these."""
        sums = ("count", "gains", "losses", "scatter", "differing")
        return replace(self, **{name: getattr(self, name) * factor for name in sums})

    def pass_interval(self) -> Interval:
        """For scores of 0 or 100: Wilson's, on the number of independent scores that these are worth."""
        effect = self._design_effect()
        return proportion_interval(self.gains / 100 / effect, self.count / effect)

    def mean_interval(self) -> Interval | None:
        """For a judge's scores: Student's, with a cluster-robust error. None for one cluster."""
        return student_interval(self.mean, self._error(), self._whole_units()) if self.units > 1 else None

    def pass_test(self, alpha: float = ALPHA) -> Comparison:
        """For differences of passes, or of shares of repeats that pass. It always has an interval."""
        if self.step < 100 and self.differing >= MANY_DIFFERING and self._error():
            return self.mean_test(alpha)
        effect = self._design_effect()
        counts = self._independent_counts(effect)
        low, high = paired_interval(*counts, alpha)
        if effect < 1:
            # Small steps do not rule out an unseen question on which the two differ wholly.
            unseen = paired_interval(0, 0, self.units, alpha)[1]
            low, high = min(low, max(-100, self.mean - unseen)), max(high, min(100, self.mean + unseen))
        return Comparison(self.mean, (low, high), compare_proportions(*counts).p_value)

    def mean_test(self, alpha: float = ALPHA) -> Comparison:
        """For differences of a judge's scores: the paired t-test, with a cluster-robust error."""
        return student_test(self.mean, self._error(), self._whole_units(), alpha)

    def ceiling(self, alpha: float) -> float:
        """An upper end for the difference. That of `pass_test` is too low where few gains came by luck."""
        return paired_ceiling(*self._independent_counts(self._design_effect()), alpha)

    def shows_loss(self, margin: float, *, judged: bool, alpha: float = ALPHA) -> bool:
        """Whether the paired test puts these differences below `-margin`."""
        test = self.mean_test(alpha) if judged else self.pass_test(alpha)
        # Equal differences have no t-test, yet every answer may have lost half its score.
        _, interval, p_value = test if test.interval else self.pass_test(alpha)
        return bool(interval and p_value is not None and interval[1] < -margin and p_value < alpha)

    def _independent_counts(self, effect: float) -> tuple[float, float, float]:
        """The gains, losses and questions that these are worth."""
        return self.gains / 100 / effect, self.losses / 100 / effect, self.count / effect

    def _whole_units(self) -> int:
        return max(2, round(self.units))

    def _error(self) -> float:
        if self.units <= 1:
            return 0.0
        return math.sqrt(self.scatter * self.units / (self.units - 1)) / self.count

    def _design_effect(self) -> float:
        """How many scores tell as much as one independent pass or failure: at most a whole cluster."""
        if self.units <= 1 or (self.cluster_size == 1 and self.step == 100):
            return self.cluster_size
        independent = 100 * (self.gains + self.losses) - self.count * self.mean**2
        # The spread between few clusters is itself uncertain (Korn and Graubard).
        seen = (self._error() * self.count * t_critical(self._whole_units() - 1) / z_critical()) ** 2
        imagined = DOUBT * self.cluster_size * 100**2
        effect = (seen + imagined * self.cluster_size) / (independent + imagined)
        return min(self.cluster_size, max(self.step / 100, effect))
