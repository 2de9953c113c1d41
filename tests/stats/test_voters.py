import numpy as np
import pytest

from arena.stats.pair_counts import PairCounts
from arena.stats.voters import find_outliers
from tests.support.simulated_votes import draw_strengths, uniform_votes

SIZE = 6


def honest(voters, votes_each, taste=0.2):
    random = np.random.default_rng(3)
    strengths = draw_strengths(random, SIZE)
    return np.vstack(
        [
            np.insert(
                uniform_votes(random, strengths + random.normal(0, taste, SIZE), votes_each, 0.2), 0, v, 1
            )
            for v in range(voters)
        ]
    )


def rigged(voter, wins, losses=0):
    return [(voter, 0, opponent, wins, losses, 0) for opponent in range(1, SIZE)]


def check(*ballots, **options):
    rows = np.vstack(ballots)
    return find_outliers(PairCounts.from_rows(SIZE, rows[:, 1:]), rows, **options)


def test_an_honest_crowd_is_left_alone():
    assert check(honest(30, 500)) == []


def test_a_team_of_three_is_left_alone_however_they_disagree():
    assert check(honest(2, 2000, taste=1), rigged(2, 100)) == []


@pytest.mark.parametrize(("wins", "losses", "sign"), [(100, 0, 1), (0, 100, -1)])
def test_the_rigger_is_held_and_not_those_they_outvote(wins, losses, sign):
    (outlier,) = check(honest(3, 150), rigged(99, wins, losses))
    assert (outlier.voter, outlier.model, outlier.votes, np.sign(outlier.deviation)) == (99, 0, 500, sign)


def test_two_riggers_do_not_cover_for_each_other():
    assert {o.voter for o in check(honest(10, 200), rigged(98, 0, 60), rigged(99, 0, 60))} == {98, 99}


def test_votes_of_unknown_voters_are_a_crowd_to_depart_from():
    ballots = np.array(rigged(99, 0, 50))
    counts = PairCounts.from_rows(SIZE, np.vstack([honest(1, 3000), ballots])[:, 1:])
    assert [outlier.voter for outlier in find_outliers(counts, ballots)] == [99]


def test_an_exempt_voter_is_not_held():
    assert check(honest(20, 400), rigged(99, 0, 30))
    assert check(honest(20, 400), rigged(99, 0, 30), exempt={99}) == []
