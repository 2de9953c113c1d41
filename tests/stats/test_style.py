import numpy as np
import pytest

from arena.stats.bradley_terry import fit
from arena.stats.style import Style, StyledVotes, fit_with_style, measure
from tests.support.simulated_votes import draw_strengths, votes_swayed_by_length


def test_markup_is_counted_outside_code():
    text = "# Title\n- one\n2. **two**\n3、三\n-4 is no list\n```\n# comment\na**b**c\n```"
    assert measure(text) == Style(length=len(text), headers=1, lists=3, bold=1)


def test_a_planted_length_bias_is_found_and_taken_out():
    random = np.random.default_rng(0)
    strengths = draw_strengths(random, 8)
    votes = votes_swayed_by_length(random, strengths, 20_000, bias=0.5)
    controlled = fit_with_style(8, votes)
    assert controlled.effects == pytest.approx({"length": 0.5, "headers": 0, "lists": 0, "bold": 0}, abs=0.05)
    assert abs(controlled.fit.strengths - strengths).max() < 0.1
    assert abs(fit(votes.counts(8)).strengths - strengths).max() > 0.2


def test_replies_that_look_alike_leave_the_plain_fit():
    styles = np.full((4, 4), 7.0)
    votes = StyledVotes(
        np.array([0, 0, 1, 2]), np.array([1, 1, 0, 0]), np.array([1, 1, 1, 1.0]), styles, styles
    )
    controlled, plain = fit_with_style(4, votes).fit, fit(votes.counts(4))
    assert controlled.strengths == pytest.approx(plain.strengths)
    assert controlled.covariance == pytest.approx(plain.covariance)


def test_no_votes():
    none, styles = np.zeros(0, dtype=int), np.zeros((0, 4))
    assert not fit_with_style(2, StyledVotes(none, none, np.zeros(0), styles, styles)).fit.strengths.any()
