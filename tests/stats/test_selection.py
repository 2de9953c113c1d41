import numpy as np
import pytest
from scipy import stats

from arena.stats.clusters import Sample
from arena.stats.distributions import t_critical
from arena.stats.selection import Contest, Sheet


def sheet(size, *wrong, first=0):
    """Each model is right but on its range of questions."""
    scores = np.full((len(wrong), size), 100.0)
    for row, questions in zip(scores, wrong, strict=True):
        row[questions] = 0
    return Sheet(first + np.arange(size), scores)


def standings(*sheets, margin=3):
    return [Contest(sheets, 0).standing(model, margin) for model in range(len(sheets[0].scores))]


def test_models_are_within_worse_or_undecided():
    found = standings(sheet(1000, range(100), range(105), range(300), range(20, 150)))
    assert found == ["best", "within", "worse", "undecided"]


def test_equal_scores_on_few_questions_are_no_tie():
    assert standings(sheet(20, range(5), range(5))) == ["best", "undecided"]


def test_within_must_hold_against_a_rival_that_could_be_the_true_best():
    assert standings(sheet(1000, range(200), range(205))) == ["best", "within"]
    assert standings(sheet(1000, range(200), range(205), range(500, 701)))[1] == "undecided"


@pytest.mark.parametrize("size", [92, 100, 150, 160, 200, 250, 260])
def test_rare_losses_just_beyond_the_margin_seldom_pass_for_within(size):
    within = [lost for lost in range(8) if standings(sheet(size, [], range(lost)))[1] == "within"]
    assert stats.binom.pmf(within, size, 0.0301).sum() <= 0.05


@pytest.mark.parametrize(("size", "margin"), [(150, 20), (200, 20), (200, 30), (400, 10)])
def test_among_ten_models_a_wide_margin_is_passed_no_more_often(size, margin):
    def standing(lost):
        return Contest([sheet(size, [], *[range(lost)] * 9)], 0).standing(1, margin)

    within = [lost for lost in range(size * margin // 100) if standing(lost) == "within"]
    assert within
    assert 9 * stats.binom.pmf(within, size, margin / 100).sum() <= 0.03


@pytest.mark.parametrize(("wrong", "settled"), [(range(2, 22), "within"), (range(5, 32), "worse")])
def test_so_many_more_questions_of_the_same_kind_settle_it(wrong, settled):
    small = sheet(100, range(20), wrong)
    times = 1 + Contest([small], 0).place(1, 3).more_questions / 100

    def grown(by):
        return Sheet(np.arange(100 * by), np.tile(small.scores, by))

    assert standings(grown(int(times) + 1))[1] == settled
    assert standings(grown(max(1, int(times * 0.8))))[1] == "undecided"


def test_a_copy_of_a_dataset_adds_no_evidence():
    one, other = (sheet(100, range(20), range(5, 30), first=first) for first in (0, 100))
    alone, copied, joined = (
        Contest(sheets, 0).place(1, 3).interval for sheets in ([one], [one, one], [one, other])
    )
    assert copied == pytest.approx(alone)
    assert np.ptp(joined) == pytest.approx(np.ptp(alone) / 2**0.5)


def test_a_loss_is_shown_only_beyond_the_margin_and_chance():
    def shows(differences, margin=0, judged=False):
        return Sample.of(enumerate(differences)).shows_loss(margin, judged=judged)

    assert shows([-100] * 20 + [0] * 80)
    assert not shows([-100] * 20 + [0] * 80, margin=15)
    assert not shows([-100] * 3 + [0] * 97)
    assert not shows([100] * 20 + [0] * 80)
    assert shows([-50] * 20, judged=True)


@pytest.mark.parametrize("freedom", [1, 300, 301, 100_000])
@pytest.mark.parametrize("alpha", [0.05, 0.001])
def test_critical_values_are_students(freedom, alpha):
    assert t_critical(freedom, alpha) == pytest.approx(stats.t.isf(alpha / 2, freedom), rel=1e-8)
