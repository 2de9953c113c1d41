"""95% intervals for scores from 0 to 100, and paired tests of two models on the same questions."""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

Interval = tuple[float, float]

_ALPHA = 0.05
_Z = NormalDist().inv_cdf(1 - _ALPHA / 2)


class Comparison(NamedTuple):
    """The first model's score less the second's. Interval and p-value are None where the data give none."""

    difference: float
    interval: Interval | None
    p_value: float | None


def proportion_interval(correct: int, total: int) -> Interval:
    """Wilson's interval, which stays honest for few questions and for scores of 0 or 100."""
    if total == 0:
        return 0.0, 100.0
    centre = (correct + _Z**2 / 2) / (total + _Z**2)
    margin = _Z * math.sqrt(correct * (total - correct) / total + _Z**2 / 4) / (total + _Z**2)
    return 100 * (centre - margin) if correct else 0.0, 100 * (centre + margin) if correct < total else 100.0


def mean_interval(values: Sequence[float]) -> Interval | None:
    """Student's interval; None for one value, which says nothing of the spread."""
    if len(values) < 2:
        return None
    if not (error := _standard_error(values)):
        # Equal values would give it no width. This share of all could differ unseen, and be 0 or 100.
        unseen = 1 - math.pow(_ALPHA / 2, 1 / len(values))
        return values[0] * (1 - unseen), values[0] + (100 - values[0]) * unseen
    return _around(fmean(values), _t_critical(len(values) - 1) * error, lowest=0)


def average_interval(scores: Sequence[tuple[float, Interval | None]]) -> Interval | None:
    """The interval of the mean of independent scores, from theirs (Zou's MOVER). None if one has none."""
    margins = [(score - interval[0], interval[1] - score) for score, interval in scores if interval]
    if not scores or len(margins) < len(scores):
        return None
    mean = fmean(score for score, _ in scores)
    below, above = (math.hypot(*side) / len(scores) for side in zip(*margins, strict=True))
    return mean - below, mean + above


def compare_proportions(only_first: int, only_second: int, total: int) -> Comparison:
    """McNemar's exact test and Bonett and Price's interval, from what one model alone got right."""
    fewer, more = sorted((only_first, only_second))
    p_value = 1.0 if fewer == more else min(1.0, 2 * _incomplete_beta(more, fewer + 1, 0.5))
    first, second = (only_first + 1) / (total + 2), (only_second + 1) / (total + 2)
    margin = _Z * math.sqrt((first + second - (first - second) ** 2) / (total + 2))
    interval = _around(100 * (first - second), 100 * margin, lowest=-100)
    return Comparison(100 * (only_first - only_second) / total, interval, p_value)


def compare_means(differences: Sequence[float]) -> Comparison:
    """The paired t-test, from each question's first score less its second."""
    mean, error = fmean(differences), _standard_error(differences)
    if not error:
        return Comparison(mean, None, None if any(differences) else 1.0)
    freedom = len(differences) - 1
    interval = _around(mean, _t_critical(freedom) * error, lowest=-100)
    return Comparison(mean, interval, _t_tails(mean / error, freedom))


def _standard_error(values: Sequence[float]) -> float:
    return stdev(values) / math.sqrt(len(values)) if len(values) > 1 else 0.0


def _around(centre: float, margin: float, *, lowest: float) -> Interval:
    return max(float(lowest), centre - margin), min(100.0, centre + margin)


def _t_tails(t: float, freedom: int) -> float:
    return _incomplete_beta(freedom / 2, 0.5, freedom / (freedom + t * t))


@lru_cache(maxsize=1024)
def _t_critical(freedom: int) -> float:
    low, high = _Z, 13.0  # the values for endless and for one degree of freedom lie between these
    while high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (middle, high) if _t_tails(middle, freedom) > _ALPHA else (low, middle)
    return high


def _incomplete_beta(a: float, b: float, x: float) -> float:
    """The regularised incomplete beta function, by its continued fraction (DLMF 8.17.22)."""
    if not 0 < x < 1:
        return float(x >= 1)
    if x > (a + 1) / (a + b + 2):  # the fraction converges quickly only below this point
        return 1 - _incomplete_beta(b, a, 1 - x)
    fraction, upper, lower = 1.0, 1.0, 0.0
    for step in range(1, 20_000):
        m = step // 2
        term = x * (-(a + m) * (a + b + m) if step % 2 else m * (b - m)) / ((a + step - 1) * (a + step))
        upper = 1 + term / upper or 1e-300
        lower = 1 / (1 + term * lower or 1e-300)
        fraction *= upper * lower
        if abs(upper * lower - 1) < 1e-15:
            break
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / (a * fraction)
