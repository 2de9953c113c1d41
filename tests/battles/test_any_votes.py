"""However sparse or one-sided the votes, the fits are finite and unapproved models move no others."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.battles.participants import Entrant
from arena.battles.ratings import rigging
from arena.battles.ratings.fits import fitted
from arena.battles.ratings.tallies import ORIGIN, involving
from arena.stats.votes.shared_prompts import widened

SIZE = 5
MODEL, COUNT = st.integers(0, SIZE - 1), st.sampled_from([0, 0, 1, 12, 900])
ROW = st.tuples(st.integers(0, 6), MODEL, MODEL, COUNT, COUNT, COUNT, st.sampled_from([0, 1, 2, 4]))
FLAGS = st.lists(st.booleans(), min_size=SIZE, max_size=SIZE)


@pytest.mark.extended
@given(st.lists(ROW.filter(lambda row: row[1] != row[2] and any(row[3:6])), max_size=12), FLAGS, FLAGS)
def test_any_votes(votes, approved, living):
    rows, leads = np.array(votes, dtype=np.int64).reshape(-1, 7), np.array(approved)
    entrants = [Entrant(n + 1 if living[n] else None, n + 1, "", approved[n]) for n in range(SIZE)]
    among = rows[~involving(rows, np.flatnonzero(~leads))]
    whole, alone = fitted(entrants, rows).fit, fitted(entrants, among).fit
    assert np.isfinite([*whole.strengths, *widened(whole, rows[:, :ORIGIN]).covariance.ravel()]).all()
    assert np.allclose(whole.strengths[leads], alone.strengths[leads])
    assert np.allclose(np.diag(whole.covariance)[leads], np.diag(alone.covariance)[leads])

    voters, models = rigging.examine(rows, ~leads, [])
    assert ([each for each in voters if leads[each.model]], models) == rigging.examine(among, ~leads, [])
