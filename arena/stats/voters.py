"""Finding voters whose votes on one model depart from everyone else's far beyond chance and taste."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from arena.stats import bradley_terry as bt
from arena.stats.pair_counts import Flags, Floats, Ints, PairCounts, sum_by

# A voter is held when their votes on a model lie this many standard deviations from the others'.
HOLD_AT = 5.0
# Honest people disagree: the spread, in log-odds, of one voter's liking for a model (about 50 points).
TASTE = 0.3
MIN_VOTES_ON_MODEL = 10
# Fewer other voters on a model are no consensus to depart from, so a team of three is never checked.
MIN_OTHER_VOTERS = 3
# Votes of unknown voters stand for one more voter for each of this many.
UNKNOWN_VOTES_PER_VOTER = 10
# The exact test needs a fit without the voter, so it runs only where a cheap and lenient one passes this.
_SCREEN_AT = 3.5
_SHIFTS = np.linspace(-12, 12, 481)


@dataclass(frozen=True, slots=True)
class Outlier:
    voter: int
    model: int
    votes: int
    # The voter's share of points for the model, and the share that the other voters' ratings predict.
    observed: float
    expected: float
    # In standard deviations; positive where the voter favours the model.
    deviation: float


def find_outliers(
    counts: PairCounts, ballots: Ints, *, exempt: Collection[int] = (), on: Flags | None = None
) -> list[Outlier]:
    """The voters to hold, in the order in which they were found.

    `counts` has every vote. `ballots` has those of known voters, in rows of (voter, first model, second
    model, wins of the first, its losses, ties). The worst voter is taken out before the others are judged,
    because a flood of rigged votes makes honest ones look odd. With `on`, only those models are looked at.
    """
    outliers: list[Outlier] = []
    while len(ballots):
        suspects = _screen(counts, ballots, on)
        tested = [
            _worst_departure(counts, ballots, voter, models)
            for voter, models in suspects.items()
            if voter not in exempt
        ]
        worst = max(tested, key=lambda outlier: abs(outlier.deviation), default=None)
        if worst is None or abs(worst.deviation) < HOLD_AT:
            break
        outliers.append(worst)
        theirs = ballots[:, 0] == worst.voter
        counts -= PairCounts.from_rows(len(counts.wins), ballots[theirs, 1:])
        ballots = ballots[~theirs]
    return outliers


def find_outsiders(counts: PairCounts, ballots: Ints, outside: Ints) -> list[Outlier]:
    """The voters to hold for the ballots `outside`, which are no part of `counts` and `ballots`."""
    size, crowd = len(counts.wins), bt.fit(counts)
    voters = _voters_on_each(counts, ballots)
    outside = outside[np.argsort(outside[:, 0])]
    outliers = []
    for theirs in np.split(outside, np.flatnonzero(np.diff(outside[:, 0])) + 1):
        if theirs[:, 3:].sum() >= MIN_VOTES_ON_MODEL:
            voter, own = int(theirs[0, 0]), PairCounts.from_rows(size, theirs[:, 1:])
            models = np.flatnonzero((own.votes >= MIN_VOTES_ON_MODEL) & (voters >= MIN_OTHER_VOTERS)).tolist()
            if models and abs((worst := _worst(voter, models, own, crowd)).deviation) >= HOLD_AT:
                outliers.append(worst)
    return outliers


def _voters_on_each(counts: PairCounts, ballots: Ints) -> Floats:
    size, (voter, first, second) = len(counts.wins), ballots[:, :3].T
    known = np.unique(np.concatenate([voter * size + first, voter * size + second])) % size
    unknown_votes = (counts - PairCounts.from_rows(size, ballots[:, 1:])).votes
    return np.bincount(known, minlength=size) + unknown_votes // UNKNOWN_VOTES_PER_VOTER


def _screen(counts: PairCounts, ballots: Ints, on: Flags | None) -> dict[int, list[int]]:
    """For each voter worth testing, the models on which to test them: a score test on the common fit."""
    size = len(counts.wins)
    chances = bt.win_chance(bt.fit(counts).gaps)
    voter, first, second, wins, losses, ties = ballots.T
    games, chance = wins + losses + ties, chances[first, second]
    surplus = wins + ties / 2 - games * chance

    keys, cell = np.unique(np.concatenate([voter * size + first, voter * size + second]), return_inverse=True)
    voters, models = np.divmod(keys, size)
    votes = sum_by(len(keys), cell, np.tile(games, 2))
    surpluses = sum_by(len(keys), cell, np.concatenate([surplus, -surplus]))
    own = sum_by(len(keys), cell, np.tile(games * chance * (1 - chance), 2))
    everyone = (counts.games * chances * chances.T).sum(axis=1)[models]
    # The common fit has bent towards a voter by their share of the model's votes.
    variances = np.maximum(own * (1 - own / everyone), 1e-9)

    others = _voters_on_each(counts, ballots) - 1
    passed = (
        (votes >= MIN_VOTES_ON_MODEL)
        & (others[models] >= MIN_OTHER_VOTERS)
        & (surpluses**2 > _SCREEN_AT**2 * variances)
    )
    if on is not None:
        passed &= on[models]
    suspects: dict[int, list[int]] = {}
    for suspect, model in zip(voters[passed].tolist(), models[passed].tolist(), strict=True):
        suspects.setdefault(suspect, []).append(model)
    return suspects


def _worst_departure(counts: PairCounts, ballots: Ints, voter: int, models: list[int]) -> Outlier:
    own = PairCounts.from_rows(len(counts.wins), ballots[ballots[:, 0] == voter, 1:])
    return _worst(voter, models, own, bt.fit(counts - own))


def _worst(voter: int, models: list[int], own: PairCounts, others: bt.Fit) -> Outlier:
    departures = (departure(voter, model, own, others) for model in models)
    return max(departures, key=lambda outlier: abs(outlier.deviation))


def departure(voter: int, model: int, own: PairCounts, others: bt.Fit, *, taste: float = TASTE) -> Outlier:
    """A likelihood-ratio test: the voter sees the model shifted by any amount, against by an ordinary one."""
    games, points = own.games[model], own.points[model]
    met = games > 0
    gaps = others.strengths[model] - others.strengths[met]
    shifted = np.add.outer(_SHIFTS, gaps)
    misfit = 2 * (np.logaddexp(0, shifted) @ games[met] - shifted @ points[met])

    # An ordinary shift is taste, plus the others' own doubt about the model against these opponents.
    contrast = -games / games.sum()
    contrast[model] = 1
    variance = taste**2 + contrast @ others.covariance @ contrast
    distance = np.sqrt((misfit + _SHIFTS**2 / variance).min() - misfit.min())

    observed = float(points.sum() / games.sum())
    expected = float(bt.win_chance(gaps) @ games[met] / games.sum())
    deviation = float(np.copysign(distance, observed - expected))
    return Outlier(voter, model, int(games.sum()), observed, expected, deviation)
