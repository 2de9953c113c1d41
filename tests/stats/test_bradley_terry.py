import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.stats.bradley_terry import POINTS_PER_LOGIT, fit
from arena.stats.pair_counts import PairCounts
from arena.stats.standings import standings
from tests.support.simulated_votes import draw_strengths, uniform_votes


def rate(size, rows):
    return standings(fit(PairCounts.from_rows(size, rows)))


def test_two_models_match_the_closed_form():
    first, second = rate(2, [(0, 1, 75, 25, 0)])
    assert first.rating - second.rating == pytest.approx(400 * math.log10(3))
    assert first.rating + second.rating == pytest.approx(3000)
    gap_error = POINTS_PER_LOGIT / math.sqrt(100 * 0.75 * 0.25)
    assert first.interval[1] - first.rating == pytest.approx(1.96 * gap_error / 2, rel=1e-3)
    assert (first.rank_range, second.rank_range) == ((1, 1), (2, 2))
    assert not first.provisional


def test_a_tie_is_half_a_win():
    assert rate(2, [(0, 1, 50, 0, 50)])[0].rating == pytest.approx(rate(2, [(0, 1, 75, 25, 0)])[0].rating)


def test_equal_records_share_a_rank():
    rows = rate(3, [(0, 1, 9, 9, 0), (0, 2, 12, 6, 0), (1, 2, 12, 6, 0)])
    assert [row.rank for row in rows] == [1, 1, 3]


def test_an_unbeaten_model_is_provisional_and_leaves_the_others_gap_alone():
    first, second, unbeaten = rate(3, [(0, 1, 60, 40, 0), (2, 0, 200, 0, 0)])
    assert [row.provisional for row in (first, second, unbeaten)] == [False, False, True]
    assert first.rating - second.rating == pytest.approx(400 * math.log10(1.5))
    assert unbeaten.rank_range == (1, 1)


def test_one_win_settles_nothing():
    assert [row.rank_range for row in rate(2, [(0, 1, 1, 0, 0)])] == [(1, 2), (1, 2)]


def test_a_model_without_votes_could_be_anywhere_and_moves_nobody():
    *others, idle = rate(3, [(0, 1, 9999, 1, 0)])
    assert (idle.rating, idle.rank_range, idle.provisional) == (1500, (1, 3), True)
    assert others[0].interval == pytest.approx(rate(2, [(0, 1, 9999, 1, 0)])[0].interval)


def test_groups_that_never_met_are_not_ordered():
    rows = rate(4, [(0, 1, 900, 100, 0), (2, 3, 500, 500, 0)])
    assert all(row.provisional and row.interval[1] - row.interval[0] > 1000 for row in rows)
    assert rows[2].rank_range == (1, 4)


def test_only_anchors_set_the_level():
    kept = np.array([True, True, False])
    counts = PairCounts.from_rows(3, [(0, 2, 90, 10, 0), (1, 2, 50, 50, 0)])
    first, second = standings(fit(counts, anchors=kept), among=kept)
    assert first.rating - second.rating == pytest.approx(400 * math.log10(9))
    assert first.rating + second.rating == pytest.approx(3000)


@pytest.mark.parametrize("ties", [0, 0.45])
def test_intervals_cover_the_truth(ties):
    random, covered = np.random.default_rng(1), []
    for _ in range(200):
        strengths = draw_strengths(random, 10)
        rows = rate(10, uniform_votes(random, strengths, 1000, ties))
        truths = 1500 + POINTS_PER_LOGIT * strengths
        covered += [
            row.interval[0] < truth < row.interval[1] for row, truth in zip(rows, truths, strict=True)
        ]
    assert 0.93 < np.mean(covered) < 0.97


tally = st.sampled_from([0, 0, 1, 3, 1000, 10**6])
pair = st.tuples(st.integers(0, 5), st.integers(0, 5), tally, tally, tally).filter(lambda r: r[0] != r[1])


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(pair, max_size=9))
def test_any_votes_give_finite_ratings_whatever_their_order_and_sides(rows):
    ours = rate(6, rows)
    assert np.mean([row.rating for row in ours]) == pytest.approx(1500)
    for row in ours:
        assert -math.inf < row.interval[0] < row.rating < row.interval[1] < math.inf
        assert row.rank_range[0] <= row.rank <= row.rank_range[1]
    assert rate(6, [(b, a, losses, wins, ties) for a, b, wins, losses, ties in reversed(rows)]) == ours


def test_no_models():
    assert rate(0, []) == []
