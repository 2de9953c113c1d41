"""Finding models whose doubtful votes, taken together, contradict their surer ones.

Many accounts can each stay under the voter check. Pooled, their votes are tested like one voter's.
"""

import numpy as np

from arena.stats import bradley_terry as bt
from arena.stats.pair_counts import Flags, Ints, PairCounts, sum_by
from arena.stats.voters import MIN_VOTES_ON_MODEL, TASTE, Outlier, departure

# Lower than for a voter: there are fewer models to err on, and no person stands accused.
CONTRADICTS_AT = 3.5
# How far two honest crowds may differ on a model, in log-odds (about 17 points), however large they are.
CROWD_TASTE = 0.1
_SCREEN_AT = 2.5


def find_contradicted(sure: PairCounts, ballots: Ints) -> list[Outlier]:
    """The models to whose `ballots` (as `find_outliers` takes them) no weight should go, worst first.

    The worst model's are set aside before the next is judged, since they are its opponents' votes too.
    """
    size, found = len(sure.wins), []
    while len(ballots):
        doubtful = PairCounts.from_rows(size, ballots[:, 1:])
        tested = [_pooled(model, sure, ballots) for model in np.flatnonzero(_screen(sure, doubtful)).tolist()]
        worst = max(tested, key=lambda outlier: abs(outlier.deviation), default=None)
        if worst is None or abs(worst.deviation) < CONTRADICTS_AT:
            break
        found.append(worst)
        ballots = ballots[~_involve(ballots, worst.model)]
    return found


def _screen(sure: PairCounts, doubtful: PairCounts) -> Flags:
    """A score test on the common fit, which has bent towards the doubtful votes by their share."""
    both = sure + doubtful
    chances = bt.win_chance(bt.fit(both).gaps)
    surplus = (doubtful.points - doubtful.games * chances).sum(axis=1)
    own, everyone = ((counts.games * chances * chances.T).sum(axis=1) for counts in (doubtful, both))
    variances = np.maximum(own * (1 - own / np.maximum(everyone, 1e-9)), 1e-9)
    passed: Flags = (sure.votes >= MIN_VOTES_ON_MODEL) & (surplus**2 > _SCREEN_AT**2 * variances)
    return passed


def _pooled(model: int, sure: PairCounts, ballots: Ints) -> Outlier:
    size, theirs = len(sure.wins), _involve(ballots, model)
    own = PairCounts.from_rows(size, ballots[theirs, 1:])
    others = bt.fit(sure + PairCounts.from_rows(size, ballots[~theirs, 1:]))
    voters, voter = np.unique(ballots[theirs, 0], return_inverse=True)
    shares = sum_by(len(voters), voter, ballots[theirs, 3:].sum(axis=1)) / own.votes[model]
    # The tastes of many voters cancel out.
    return departure(
        0, model, own, others, taste=float(np.hypot(CROWD_TASTE, TASTE * np.linalg.norm(shares)))
    )


def _involve(ballots: Ints, model: int) -> Flags:
    involve: Flags = (ballots[:, 1] == model) | (ballots[:, 2] == model)
    return involve
