"""The checks for rigging, in the order in which they may cast doubt on each other's votes."""

from collections.abc import Collection

import numpy as np

from arena.battles.models import Origin
from arena.battles.ratings.tallies import ORIGIN, VOTER, from_origin, involving, pair_counts
from arena.stats.pair_counts import Flags, Ints
from arena.stats.voters import Outlier, find_outliers, find_outsiders
from arena.stats.votes.contradictions import find_contradicted

# Votes whose caster can know the models. Each kind is tested against all that are surer.
DOUBTFUL = (Origin.STORED, Origin.REPORTED)

Contradicted = list[tuple[Origin, Outlier]]


def examine(rows: Ints, unapproved: Flags, restored: Collection[int]) -> tuple[list[Outlier], Contradicted]:
    """The voters to hold, and the models whose votes of one origin to hold. `rows` are positioned.

    A voter who is held for an unapproved model loses only the votes that involve such models.
    """
    size, with_unapproved = len(unapproved), involving(rows, np.flatnonzero(unapproved))
    rows, outer = rows[~with_unapproved], rows[with_unapproved]

    # A flood makes honest voters look odd, so they are judged without the votes that seem to be one.
    contradicted, flood = _contradicted(size, rows, restored)
    crowd = rows[~flood]
    voters = find_outliers(pair_counts(size, crowd), _ballots(crowd), exempt=restored)
    if contradicted:
        crowd, flooders = _without(crowd, voters), _ballots(_without(rows[flood], voters))
        voters += find_outsiders(pair_counts(size, crowd), _ballots(crowd), flooders)
    # Where a few voters made the flood, the others' votes on that model count again.
    if voters:
        rows = _without(rows, voters)
        contradicted, flood = _contradicted(size, rows, restored)

    if len(outer := _without(outer, voters)):
        counts = pair_counts(size, rows[~flood]) + pair_counts(size, outer)
        voters += find_outliers(counts, _ballots(outer), exempt=restored, on=unapproved)
    return voters, contradicted


def _contradicted(size: int, rows: Ints, restored: Collection[int]) -> tuple[Contradicted, Flags]:
    """With the rows that they take out."""
    found: Contradicted = []
    vouched, held = np.isin(rows[:, VOTER], list(restored)), np.zeros(len(rows), dtype=np.bool_)
    for place, origin in enumerate(DOUBTFUL):
        if (pool := from_origin(rows, origin) & ~vouched).any():
            sure = ~held & (vouched | ~from_origin(rows, *DOUBTFUL[place:]))
            outliers = find_contradicted(pair_counts(size, rows[sure]), rows[pool, :ORIGIN])
            found += [(origin, outlier) for outlier in outliers]
            held |= pool & involving(rows, [outlier.model for outlier in outliers])
    return found, held


def _ballots(rows: Ints) -> Ints:
    known: Ints = rows[rows[:, VOTER] != 0, :ORIGIN]
    return known


def _without(rows: Ints, voters: list[Outlier]) -> Ints:
    return rows[~np.isin(rows[:, VOTER], [outlier.voter for outlier in voters])] if voters else rows
