import random
from statistics import fmean

import pytest

from arena.stats.correction import Scored, corrected
from arena.stats.scores import mean_interval


def judged(scores):
    return [Scored(index, score) for index, score in enumerate(scores)]


def test_a_judge_that_tells_nothing_leaves_peoples_own_mean():
    people = [20, 40, 60, 80] * 10
    result = corrected(judged([100 - score for score in people] * 100), dict(enumerate(people)))
    assert (result.credit, result.weight) == (50, 0)
    assert result.interval == pytest.approx(mean_interval(people), abs=0.3)


def test_a_sample_in_full_agreement_does_not_vouch_for_every_reply():
    low, high = corrected(judged([0, 100] * 2000), dict(enumerate([0, 100] * 15))).interval
    assert (low, high) == pytest.approx((38.3, 61.7), abs=0.1)


def test_replies_that_rules_settled_keep_their_scores():
    settled = [Scored(-n, 100) for n in range(1, 7)]
    assert corrected(judged([0] * 4), {0: 100, 1: 0}, settled).credit == 80


@pytest.mark.extended
@pytest.mark.parametrize(("share", "lenient", "harsh"), [(0.7, 0.1, 0.02), (0.9, 0.5, 0), (0.5, 0.5, 0.5)])
def test_the_interval_holds_for_a_judge_who_passes_or_fails(share, lenient, harsh):
    chance, held = random.Random(0), []
    for _ in range(2000):
        truth = [chance.random() < share for _ in range(150)]
        verdicts = [
            100 * (chance.random() > harsh if right else chance.random() < lenient) for right in truth
        ]
        low, high = corrected(judged(verdicts), {n: 100 * truth[n] for n in range(30)}).interval
        held.append(low <= 100 * share <= high)
    assert fmean(held) >= 0.93
