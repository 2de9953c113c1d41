from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from arena.core.items import Item, Kind, cluster_of
from arena.stats import repeats, scores
from arena.stats.clusters import Sample

quick = settings(max_examples=25)
copies = st.sampled_from([1, 2, 20])


def pasted(values, times):
    return Sample.of(list(enumerate(values)) * times)


def flat(comparison):
    return comparison.difference, comparison.p_value, *(comparison.interval or ())


@quick
@given(st.lists(st.sampled_from([0, 100]), min_size=1, max_size=60), copies)
def test_copies_of_passes_count_once(values, times):
    expected = scores.proportion_interval(values.count(100), len(values))
    assert pasted(values, times).pass_interval() == (pytest.approx(expected) if times > 1 else expected)


@quick
@given(st.lists(st.sampled_from([-100, 0, 100]), min_size=1, max_size=90), copies)
def test_copies_of_paired_passes_count_once(values, times):
    expected = scores.compare_proportions(values.count(100), values.count(-100), len(values))
    assert flat(pasted(values, times).pass_test()) == pytest.approx(flat(expected))


@quick
@given(st.lists(st.integers(0, 100), min_size=1, max_size=60), copies)
def test_copies_of_judged_answers_count_once(values, times):
    assert pasted(values, times).mean_interval() == pytest.approx(scores.mean_interval(values))
    differences = [value - 50 for value in values]
    expected = scores.compare_means(differences)
    assert flat(pasted(differences, times).mean_test()) == pytest.approx(flat(expected))


def test_shares_of_repeats_have_the_paired_t_test():
    differences = 20 * np.random.default_rng(1).integers(-2, 4, 120)
    test, expected = pasted(differences.tolist(), 1).pass_test(), stats.ttest_1samp(differences, 0)
    assert flat(test)[1:] == pytest.approx((expected.pvalue, *expected.confidence_interval()))


def test_a_few_questions_that_waver_claim_no_certainty():
    low, high = pasted([20] + [0] * 9, 1).pass_test().interval
    assert low < -15 and high > 15


def test_intervals_cover_the_truth_on_passages_of_unequal_size():
    random, covered = np.random.default_rng(1), []
    for _ in range(500):
        passages = np.repeat(np.arange(40), random.geometric(0.25, 40))
        passes = 100 * (random.random(len(passages)) < random.beta(1.4, 0.6, 40)[passages])
        low, high = Sample.of(zip(passages.tolist(), passes.tolist(), strict=True)).pass_interval()
        covered.append(low <= 70 <= high)
    assert 0.93 <= np.mean(covered) <= 0.975


def test_a_cluster_is_a_question_or_a_passage():
    item = Item(Kind.SINGLE, "Which is red?", ("ruby", "jade"), ("A",), columns={"id": 1})
    copy = replace(item, question=" Which  is red?", choices=("jade", "ruby"), columns={"id": 2})
    other = replace(item, question="Which is green?")
    assert cluster_of(item) == cluster_of(copy) == 3767385172142677759  # results store it
    assert cluster_of(item) != cluster_of(other)
    assert cluster_of(item, ["id"]) != cluster_of(copy, ["id"])
    assert cluster_of(replace(item, passage="Gems")) == cluster_of(replace(other, passage="Gems"))
    assert cluster_of(replace(item, passage="Gems")) != cluster_of(replace(item, passage="Fruit"))


@pytest.mark.parametrize("k", [1, 2, 5])
def test_pass_at_k_is_the_share_of_draws_with_a_pass(k):
    draws = [any(draw) for draw in combinations([True, True, False, False, False], k)]
    assert repeats.pass_at(k, {(2, 5): 3, (0, 5): 1}) == pytest.approx(75 * np.mean(draws))


def test_any_and_all_count_questions():
    tries = {(0, 3): 1, (1, 3): 2, (3, 3): 4, (2, 2): 1}
    assert (repeats.pass_any(tries), repeats.pass_all(tries)) == (87.5, 62.5)
    assert repeats.pass_at(4, tries) is None
