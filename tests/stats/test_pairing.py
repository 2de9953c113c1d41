import numpy as np
import pytest

from arena.stats.bradley_terry import fit
from arena.stats.pair_counts import PairCounts
from arena.stats.pairing import draw_pair, pair_chances
from tests.support.simulated_votes import draw_strengths, uniform_votes


def test_the_closest_pair_comes_first_and_every_pair_stays_possible():
    counts = PairCounts.from_rows(3, [(0, 1, 51, 49, 0), (0, 2, 90, 10, 0), (1, 2, 90, 10, 0)])
    chances = pair_chances(fit(counts), np.ones(3, dtype=bool))
    assert chances[0, 1] > 0.35
    assert chances[0, 2] > 0.01
    assert chances == pytest.approx(chances.T)


def test_a_new_model_gets_most_battles():
    random = np.random.default_rng(0)
    counts = PairCounts.from_rows(11, uniform_votes(random, draw_strengths(random, 10), 5000))
    assert 2 * pair_chances(fit(counts), np.ones(11, dtype=bool))[10].sum() > 0.6


def test_only_eligible_models_are_drawn_even_where_their_order_is_certain():
    random = np.random.default_rng(0)
    certain = fit(PairCounts.from_rows(3, [(0, 2, 10**7, 10**5, 0)]))
    assert {draw_pair(certain, np.array([True, False, True]), random) for _ in range(30)} == {(0, 2), (2, 0)}
