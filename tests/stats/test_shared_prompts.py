import numpy as np

from arena.stats.bradley_terry import fit
from arena.stats.pair_counts import PairCounts
from arena.stats.votes.pair_judges import agreement, settled
from arena.stats.votes.shared_prompts import widened


def error(ballots):
    rows = np.array(ballots)
    found = widened(fit(PairCounts.from_rows(2, rows[:, 1:])), rows)
    return np.sqrt(found.gap_variances[0, 1]), found.schedule.provisional[0]


def test_ten_people_who_agree_on_a_prompt_count_about_as_one():
    once, tenfold = (
        [(n, 0, 1, each * (n % 3 > 0), each * (n % 3 == 0), 0) for n in range(60)] for each in (1, 10)
    )
    independent = np.sqrt(1 / (60 * 2 / 9))
    assert independent <= error(once)[0] < 1.05 * independent
    assert np.isclose(error(tenfold)[0], error(once)[0], rtol=0.02)


def test_many_votes_on_one_prompt_settle_nothing():
    spread, provisional = error([(7, 0, 1, 300, 100, 0)])
    assert (spread > 2, provisional) == (True, True)


def test_a_judge_agrees_with_the_most_votes_where_there_is_such_an_outcome():
    judged = {"a": settled(1, 1), "b": settled(1, 2), "c": settled(2, None), "d": 2, "unvoted": 1}
    rate = agreement(judged, {"a": [1, 1, 2], "b": [0], "c": [2], "d": [1, 2], "unjudged": [1]})
    assert (round(rate.percent), rate.pairs) == (67, 3)
