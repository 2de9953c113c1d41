"""Rating some models, the followers, against the others while those stand still."""

from dataclasses import dataclass

import numpy as np

from arena.stats import bradley_terry as bt
from arena.stats.pair_counts import Flags, Floats, Ints, PairCounts, sum_by, sum_by_pair
from arena.stats.schedule import Schedule, examine


@dataclass(frozen=True)
class Meetings:
    """A follower's votes: of `games`, the first model took `points`, with a `head_start` in log-odds."""

    first: Ints
    second: Ints
    games: Floats
    points: Floats
    head_start: Floats

    @classmethod
    def of(cls, games: Floats, points: Floats) -> "Meetings":
        """From square matrices."""
        first, second = np.nonzero(np.triu(games))
        return cls(first, second, games[first, second], points[first, second], np.zeros(len(first)))

    def __add__(self, other: "Meetings") -> "Meetings":
        return Meetings(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))


def with_followers(
    leaders: bt.Fit, follows: Flags, meetings: Meetings, every_vote: PairCounts, anchors: Flags
) -> bt.Fit:
    """`leaders` is the fit of the votes that involve no follower, and their part of it stays as it is."""
    size, whole = len(follows), examine(every_vote)
    virtual_ties = whole.virtual_ties * np.logical_or.outer(follows, follows)
    met = meetings + Meetings.of(virtual_ties, virtual_ties / 2)
    # No vote links these to a leader, so each group of them has a level of its own.
    adrift = follows & ~(whole.linked & ~follows).any(axis=1)
    free = np.ix_(follows, follows)
    pin = (bt.group_means(whole) * adrift)[free]

    def everyone(own: Floats) -> Floats:
        strengths = leaders.strengths.copy()
        strengths[follows] = own
        return strengths

    def gaps(own: Floats) -> Floats:
        strengths = everyone(own)
        return strengths[met.first] - strengths[met.second] + met.head_start

    def information(own: Floats) -> Floats:
        chance = bt.win_chance(gaps(own))
        by_pair = sum_by_pair(size, met.first, met.second, met.games * chance * (1 - chance))
        return bt.laplacian(by_pair + by_pair.T)

    def loss(own: Floats) -> float:
        return float(met.games @ np.logaddexp(0, gaps(own)) - met.points @ gaps(own))

    def newton_step(own: Floats) -> Floats:
        surplus = met.points - met.games * bt.win_chance(gaps(own))
        slope = sum_by(size, met.first, surplus) - sum_by(size, met.second, surplus)
        return bt.solve(information(own)[free] + pin, slope[follows])

    own = bt.minimise(loss, newton_step, np.zeros(follows.sum()))
    curvature = information(own)
    inverse = np.linalg.inv(curvature[free] + pin)
    # A follower is as unsure as its own votes leave it, and moves with the leaders that it met.
    moves = np.eye(size) * ~follows
    moves[follows] = -inverse @ (curvature[follows] * ~follows)
    covariance = moves @ leaders.covariance @ moves.T
    covariance[free] += inverse @ curvature[free] @ inverse

    schedule = _joined(leaders.schedule, whole, follows, adrift)
    centre = np.eye(size) - bt.group_means(whole, anchors) * adrift
    unplaced = bt.UNPLACED_DEVIATION**2 * (whole.linked & adrift & ~schedule.placed)
    return bt.Fit(centre @ everyone(own), centre @ covariance @ centre.T + unplaced, schedule)


def _joined(leaders: Schedule, whole: Schedule, follows: Flags, adrift: Flags) -> Schedule:
    on_scale = (whole.linked & leaders.placed).any(axis=1) if leaders.placed.any() else adrift & whole.placed
    placed = np.where(follows, on_scale, leaders.placed)
    return Schedule(
        linked=np.where(np.logical_or.outer(follows, follows), whole.linked, leaders.linked),
        placed=placed,
        provisional=np.where(follows, whole.provisional | ~placed, leaders.provisional),
        virtual_ties=whole.virtual_ties,
    )
