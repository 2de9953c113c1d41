"""95% intervals for scores from 0 to 100, and paired tests of two models on the same questions."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from arena.stats.distributions import ALPHA, incomplete_beta, t_critical, t_tails, z_critical

Interval = tuple[float, float]

_Z = z_critical()
_HALVINGS = 24


class Comparison(NamedTuple):
    """The first model's score less the second's. Interval and p-value are None where the data give none."""

    difference: float
    interval: Interval | None
    p_value: float | None


def proportion_interval(correct: float, total: float) -> Interval:
    """Wilson's interval, which stays honest for few questions and for scores of 0 or 100."""
    if total == 0:
        return 0.0, 100.0
    centre = (correct + _Z**2 / 2) / (total + _Z**2)
    margin = _Z * math.sqrt(correct * (total - correct) / total + _Z**2 / 4) / (total + _Z**2)
    return 100 * (centre - margin) if correct else 0.0, 100 * (centre + margin) if correct < total else 100.0


def mean_interval(values: Sequence[float]) -> Interval | None:
    """Student's interval; None for one value, which says nothing of the spread."""
    return student_interval(fmean(values), _standard_error(values), len(values)) if len(values) > 1 else None


def student_interval(mean: float, error: float, units: int) -> Interval:
    if not error:
        # Equal values would give it no width. This share of all could differ unseen, and be 0 or 100.
        unseen = 1 - math.pow(ALPHA / 2, 1 / units)
        return mean * (1 - unseen), mean + (100 - mean) * unseen
    return _around(mean, t_critical(units - 1) * error, lowest=0)


def average_interval(scores: Sequence[tuple[float, Interval | None]]) -> Interval | None:
    """The interval of the mean of independent scores, from theirs (Zou's MOVER). None if one has none."""
    margins = [(score - interval[0], interval[1] - score) for score, interval in scores if interval]
    if not scores or len(margins) < len(scores):
        return None
    mean = fmean(score for score, _ in scores)
    below, above = (math.hypot(*side) / len(scores) for side in zip(*margins, strict=True))
    return mean - below, mean + above


def compare_proportions(only_first: float, only_second: float, total: float) -> Comparison:
    """McNemar's exact test, from what one model alone got right."""
    fewer, more = sorted((only_first, only_second))
    p_value = 1.0 if fewer == more else min(1.0, 2 * incomplete_beta(more, fewer + 1, 0.5))
    interval = paired_interval(only_first, only_second, total)
    return Comparison(100 * (only_first - only_second) / total, interval, p_value)


def paired_interval(only_first: float, only_second: float, total: float, alpha: float = ALPHA) -> Interval:
    """Bonett and Price's interval for the difference."""
    first, second = (only_first + 1) / (total + 2), (only_second + 1) / (total + 2)
    margin = z_critical(alpha) * math.sqrt((first + second - (first - second) ** 2) / (total + 2))
    return _around(100 * (first - second), 100 * margin, lowest=-100)


def paired_ceiling(only_first: float, only_second: float, total: float, alpha: float) -> float:
    """The upper end of Tango's score interval, which takes the spread from the difference that it tests."""
    lead = only_first - only_second
    low, high = lead / total, 1.0
    for _ in range(_HALVINGS):
        tested = (low + high) / 2
        slope = (2 * total - lead) * tested - only_first - only_second
        root = math.sqrt(max(0.0, slope**2 + 8 * total * only_second * tested * (1 - tested)))
        variance = (root - slope) / 2 + total * tested * (1 - tested)
        if (total * tested - lead) ** 2 < z_critical(alpha) ** 2 * variance:
            low = tested
        else:
            high = tested
    return 100 * high


def compare_means(differences: Sequence[float]) -> Comparison:
    """The paired t-test, from each question's first score less its second."""
    return student_test(fmean(differences), _standard_error(differences), len(differences))


def student_test(mean: float, error: float, units: int, alpha: float = ALPHA) -> Comparison:
    if not error:
        return Comparison(mean, None, None if mean else 1.0)
    interval = _around(mean, t_critical(units - 1, alpha) * error, lowest=-100)
    return Comparison(mean, interval, t_tails(mean / error, units - 1))


def _standard_error(values: Sequence[float]) -> float:
    return stdev(values) / math.sqrt(len(values)) if len(values) > 1 else 0.0


def _around(centre: float, margin: float, *, lowest: float) -> Interval:
    return max(float(lowest), centre - margin), min(100.0, centre + margin)
