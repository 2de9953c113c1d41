"""What the pattern of who met and who beat whom lets a fit determine, and what it leaves open."""

from dataclasses import dataclass

import numpy as np

from arena.stats.pair_counts import Flags, Floats, PairCounts

MIN_VOTES = 10


@dataclass(frozen=True)
class Schedule:
    # Whether a chain of votes links two models. Nothing is known of the gap between two that are not linked.
    linked: Flags
    # Models of the one largest linked group, which sets the scale.
    placed: Flags
    provisional: Flags
    # Ties to add where one side took every point, and the likeliest gap would be infinite.
    virtual_ties: Floats


def examine(counts: PairCounts) -> Schedule:
    games, votes = counts.games, counts.votes
    linked = _reachable(games > 0)
    beats = _reachable(counts.points > 0)
    bounded = beats & beats.T

    # A set of models that won or lost all its outside games gets one tie, spread over those games.
    one_sided = games * ~bounded
    per_set = bounded @ one_sided.sum(axis=1)
    virtual_ties = one_sided / np.maximum(np.minimum.outer(per_set, per_set), 1)

    placed = _largest(linked)
    settled = placed & _largest(bounded & placed) & (votes >= MIN_VOTES)
    return Schedule(linked, placed, ~settled, virtual_ties)


def _reachable(steps: Flags) -> Flags:
    reached = steps | np.eye(len(steps), dtype=np.bool_)
    while not reached.all():
        paths = reached.astype(np.float32)
        further = paths @ paths > 0
        if np.array_equal(further, reached):
            break
        reached = further
    return reached


def _largest(together: Flags) -> Flags:
    """The members of the largest group; nobody, where that is a single model or two groups are as large."""
    sizes = together.sum(axis=1)
    largest = sizes.max(initial=0)
    members: Flags = sizes == largest
    return members if largest > 1 and members.sum() == largest else np.zeros_like(members)
