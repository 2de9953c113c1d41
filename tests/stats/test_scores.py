import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from arena.stats import scores

marks = st.lists(st.integers(0, 100), min_size=2, max_size=60)


@given(st.integers(1, 500_000), st.floats(0, 1))
def test_a_proportion_has_wilsons_interval(total, share):
    correct = round(share * total)
    expected = stats.binomtest(correct, total).proportion_ci(method="wilson")
    assert scores.proportion_interval(correct, total) == pytest.approx([100 * end for end in expected])


@given(marks)
def test_a_mean_has_students_interval_within_the_scale(values):
    assume(len(set(values)) > 1)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert scores.mean_interval(values) == pytest.approx(np.clip(expected, 0, 100), abs=1e-6)


@pytest.mark.parametrize("values", [[], [80]])
def test_a_mean_of_fewer_than_two_has_no_interval(values):
    assert scores.mean_interval(values) is None


@pytest.mark.parametrize("count", [2, 10, 500])
def test_equal_values_get_the_exact_binomial_bound_on_what_was_not_seen(count):
    seen = stats.binomtest(count, count).proportion_ci().low
    assert scores.mean_interval([70] * count) == pytest.approx((70 * seen, 100 - 30 * seen))


@given(*[st.integers(0, 30) | st.integers(20_000, 20_500)] * 2, st.integers(1, 1000))
def test_paired_proportions_have_mcnemars_exact_p_value(first, second, same):
    total = first + second + same
    result = scores.compare_proportions(first, second, total)
    expected = stats.binomtest(first, first + second).pvalue if first + second else 1
    assert result.p_value == pytest.approx(expected, rel=1e-6, abs=1e-250)
    assert result.difference == pytest.approx(100 * (first - second) / total)
    assert result.interval[0] <= result.difference <= result.interval[1]


def test_on_many_questions_the_paired_interval_is_the_paired_t_interval():
    differences = [100] * 300 + [-100] * 200 + [0] * 1500
    expected = stats.ttest_1samp(differences, 0).confidence_interval()
    assert scores.compare_proportions(300, 200, 2000).interval == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("total", "first", "second"), [(10, 0.3, 0.1), (30, 0.05, 0.0), (200, 0.2, 0.15)])
def test_the_paired_interval_covers_the_truth(total, first, second):
    draws = np.random.default_rng(1).multinomial(total, [first, second, 1 - first - second], 2000)
    intervals = [scores.compare_proportions(int(one), int(two), total).interval for one, two, _ in draws]
    assert np.mean([low <= 100 * (first - second) <= high for low, high in intervals]) > 0.935


@given(marks, st.randoms(use_true_random=False))
def test_paired_means_have_the_paired_t_test(first, random):
    second = [random.randint(0, 100) for _ in first]
    differences = [one - two for one, two in zip(first, second, strict=True)]
    assume(len(set(differences)) > 1)
    result, expected = scores.compare_means(differences), stats.ttest_rel(first, second)
    assert result.p_value == pytest.approx(expected.pvalue, rel=1e-6)
    assert result.interval == pytest.approx(np.clip(expected.confidence_interval(), -100, 100), abs=1e-6)


def test_equal_differences_claim_no_certainty():
    assert scores.compare_means([5, 5]) == (5, None, None)
    assert scores.compare_means([0, 0]) == (0, None, 1)


def test_the_interval_of_an_average_covers_the_truth():
    sizes, truths = [20, 200, 60], [0.9, 0.5, 0.3]
    intervals = [
        scores.average_interval(
            [
                (100 * right / size, scores.proportion_interval(right, size))
                for right, size in zip(draw, sizes, strict=True)
            ]
        )
        for draw in np.random.default_rng(1).binomial(sizes, truths, (2000, 3))
    ]
    assert 0.935 < np.mean([low <= 100 * np.mean(truths) <= high for low, high in intervals]) < 0.97


def test_an_average_has_no_interval_unless_every_score_has():
    assert scores.average_interval([(50, (40, 60)), (70, None)]) is None
