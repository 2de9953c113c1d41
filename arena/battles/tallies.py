"""Reading the stored sums of votes into the arrays that `arena.stats` works on."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, CompoundSelect, Select, case, literal, select, true

from arena.battles.ledger import STYLE_COLUMNS
from arena.battles.models import Battle, BattleStyle, PairTally, Source, Tally, VoterTally
from arena.battles.participants import Entrant
from arena.battles.values import WINNERS
from arena.core.db import db
from arena.stats.pair_counts import Flags, Floats, Ints, PairCounts
from arena.stats.style import StyledVotes


def counted(
    entrants: Sequence[Entrant], source: Source | None, without_voters: Collection[int]
) -> tuple[PairCounts, Floats]:
    """The pair counts, and how many of each entrant's votes were blind."""
    rows = _tallies(entrants, source, VoterTally.voter_id.in_(without_voters))
    rows[rows[:, 5] != 0, 2:5] *= -1
    blind = PairCounts.from_rows(len(entrants), rows[rows[:, 6] == 1, :5])
    return PairCounts.from_rows(len(entrants), rows[:, :5]), blind.votes


def ballots(
    entrants: Sequence[Entrant], source: Source | None, without_voters: Collection[int]
) -> tuple[PairCounts, Ints]:
    """The pair counts, and each known voter's part of them, as `find_outliers` takes them."""
    rows = _tallies(entrants, source, true())
    voter, size = rows[:, 5], len(entrants)
    left_out = np.isin(voter, list(without_voters))
    counts = PairCounts.from_rows(size, rows[voter == 0, :5]) - PairCounts.from_rows(size, rows[left_out, :5])
    return counts, rows[(voter != 0) & ~left_out][:, [5, 0, 1, 2, 3, 4]]


def styled(
    entrants: Sequence[Entrant], source: Source | None, without_voters: Collection[int]
) -> tuple[StyledVotes, Flags]:
    """The votes whose texts are known, and which of them were blind."""
    statement = select(
        Battle.first_id,
        Battle.second_id,
        case(WINNERS, value=Battle.verdict),
        case((Battle.source == Source.BLIND, 1), else_=0),
        *(getattr(BattleStyle, column) for column in STYLE_COLUMNS),
    ).join_from(BattleStyle, Battle)
    statement = statement.where(Battle.voter_id.is_(None) | Battle.voter_id.not_in(without_voters))
    rows = _positioned(entrants, statement.where(Battle.source == source) if source else statement)
    first_style, second_style = np.hsplit(rows[:, 4:].astype(np.float64), 2)
    first, second, winner, blind = rows[:, :4].T.copy()
    return StyledVotes(first, second, (winner + 1) / 2, first_style, second_style), blind == 1


def _tallies(entrants: Sequence[Entrant], source: Source | None, voters: ColumnElement[bool]) -> Ints:
    """Rows of (first, second, wins, losses, ties, voter, is blind). Voter 0 stands for everyone."""

    def rows_of(table: type[Tally], voter: Any) -> Select[*tuple[Any, ...]]:
        is_blind = case((table.source == Source.BLIND, 1), else_=0)
        rows = select(table.first_id, table.second_id, table.wins, table.losses, table.ties, voter, is_blind)
        return rows.where(table.source == source) if source else rows

    # One statement sees one moment, so a voter's part is never ahead of the whole.
    both = rows_of(PairTally, literal(0)).union_all(rows_of(VoterTally, VoterTally.voter_id).where(voters))
    return _positioned(entrants, both)


def _positioned(
    entrants: Sequence[Entrant], statement: Select[*tuple[Any, ...]] | CompoundSelect[*tuple[Any, ...]]
) -> Ints:
    """The rows, with the two contender ids that lead each one changed to positions among `entrants`."""
    cells = chain.from_iterable(
        chain.from_iterable(db.session.connection().execute(statement).partitions(5000))
    )
    rows = np.fromiter(cells, dtype=np.int64).reshape(-1, len(statement.selected_columns))
    ids = [entrant.contender_id or 0 for entrant in entrants]
    positions = np.full(max([*ids, rows[:, :2].max(initial=0)]) + 1, -1)
    positions[ids] = range(len(ids))
    rows[:, :2] = positions[rows[:, :2]]
    # A contender that is newer than the roster belongs to a later revision.
    known: Ints = rows[(rows[:, :2] >= 0).all(axis=1)]
    return known
