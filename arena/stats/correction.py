"""What people would have given all replies, from a judge's scores and people's on a random sample.

This is prediction-powered inference with a fitted weight, known in surveys as the regression estimator: each
reply that nobody reviewed gets what the sample predicts for it.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from arena.stats.clusters import Sample
from arena.stats.distributions import ALPHA, t_critical
from arena.stats.scores import Interval

_ROUNDING = 1e-9


class Scored(NamedTuple):
    cluster: Hashable
    score: float


class Corrected(NamedTuple):
    credit: float
    interval: Interval
    # How far the judge's scores count: 0 where they tell nothing of people's.
    weight: float


def corrected(
    judged: Sequence[Scored], people: Mapping[int, float], settled: Sequence[Scored] = ()
) -> Corrected:
    """`people` scored a random sample of `judged`, by index. Rules `settled` the run's other replies."""
    pairs = [(judged[index].score, score) for index, score in people.items()]
    judge_mean, people_mean = (fmean(side) for side in zip(*pairs, strict=True))
    spread = sum((judge - judge_mean) ** 2 for judge, _ in pairs)
    shared = sum((judge - judge_mean) * (person - people_mean) for judge, person in pairs)
    weight = max(0.0, shared / spread) if spread > _ROUNDING else 0.0

    def predicted(score: float) -> float:
        return people_mean + weight * (score - judge_mean)

    filled = [(each.cluster, people.get(index, predicted(each.score))) for index, each in enumerate(judged)]
    whole = Sample.of([*filled, *settled])
    credit = min(100.0, max(0.0, whole.mean))
    # A weight fitted on few reviews is less sure the further the other replies lie from them.
    reach = (fmean(each.score for each in judged) - judge_mean) ** 2 / spread if weight else 0.0
    misses = [person - predicted(judge) for judge, person in pairs]
    unreviewed = (len(judged) - len(people)) / len(judged)
    margin = _margin(misses, reach) * math.sqrt(unreviewed) * len(judged) / whole.count
    # The questions are themselves a sample, as for any score.
    is_pass_or_fail = all(score in (0, 100) for pair in pairs for score in pair)
    low, high = (whole.pass_interval() if is_pass_or_fail else whole.mean_interval()) or (0.0, 100.0)
    interval = credit - math.hypot(margin, credit - low), credit + math.hypot(margin, high - credit)
    return Corrected(credit, (max(0.0, interval[0]), min(100.0, interval[1])), weight)


def _margin(misses: list[float], reach: float) -> float:
    """How far from its estimate people's mean may lie."""
    count, squares = len(misses), sum(miss**2 for miss in misses)
    if squares < _ROUNDING or count < 3:
        # However well the sample agrees, this share of all replies could differ unseen.
        return 100 * (1 - math.pow(ALPHA / 2, 1 / count))
    # Where a few misses make up the spread, it is known as from that few (Satterthwaite).
    freedom = min(count - 2, max(2, round(2 * squares**2 / sum(miss**4 for miss in misses))))
    return t_critical(freedom) * math.sqrt(squares / (count - 2) * (1 / count + reach))
