"""Reading stored votes into rows of numbers, whose first seven columns are always these."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, CompoundSelect, Select, case, func, literal, select, true

from arena.battles.ledger import STYLE_COLUMNS
from arena.battles.models import Battle, BattleStyle, Origin, PairTally, Source, Tally, VoterTally
from arena.battles.participants import Entrant
from arena.battles.values import WINNERS
from arena.core.db import db
from arena.stats.pair_counts import Flags, Ints, PairCounts, sum_by

# Voter 0 is anyone unnamed. The models are contenders' ids, until `positioned` makes them places in a roster.
VOTER, FIRST, SECOND, WINS, LOSSES, TIES, ORIGIN, FURTHER = range(8)
CODES = {origin: code for code, origin in enumerate(Origin)}


def summed(source: Source | None, voters: Collection[int] | None) -> Ints:
    """The rated votes, with rows of their own for these `voters`; None stands for all who are known."""

    def rows_of(table: type[Tally], voter: Any) -> Select[*tuple[Any, ...]]:
        counts = table.wins, table.losses, table.ties
        rows = select(voter, table.first_id, table.second_id, *counts, case(CODES, value=table.source))
        return rows.where(table.source.in_(Origin.within(source)))

    named = true() if voters is None else VoterTally.voter_id.in_(voters)
    # One statement sees one moment, so a voter's part is never ahead of the whole.
    rows = _read(
        rows_of(PairTally, literal(0)).union_all(rows_of(VoterTally, VoterTally.voter_id).where(named))
    )
    is_whole, span = rows[:, VOTER] == 0, rows[:, SECOND].max(initial=0) + 1
    keys, key = np.unique(
        (rows[:, ORIGIN] * span + rows[:, FIRST]) * span + rows[:, SECOND], return_inverse=True
    )
    for count in (WINS, LOSSES, TIES):
        rows[is_whole, count] -= sum_by(len(keys), key, rows[:, count] * ~is_whole)[key[is_whole]].astype(int)
    return rows


def single(source: Source | None, *, dataset_id: int | None = None, styled: bool = False) -> Ints:
    """A row for each rated vote. Further columns have a dataset's prompt, then the replies' styles."""
    winner = case(WINNERS, value=Battle.verdict)
    origin: ColumnElement[str] = case(
        ((Battle.source == Source.BLIND) & Battle.dataset_id.is_not(None), Origin.STORED.value),
        else_=Battle.source,
    )
    statement = select(
        func.coalesce(Battle.voter_id, 0),
        Battle.first_id,
        Battle.second_id,
        *(case((winner == each, 1), else_=0) for each in (1, -1, 0)),
        case(CODES, value=origin),
        func.coalesce(Battle.prompt_key, 0),
        *(getattr(BattleStyle, column) for column in STYLE_COLUMNS if styled),
    ).where(Battle.rated, origin.in_(Origin.within(source)))
    if styled:
        statement = statement.join_from(Battle, BattleStyle)
    return _read(statement.where(Battle.dataset_id == dataset_id) if dataset_id else statement)


def positioned(entrants: Sequence[Entrant], rows: Ints) -> Ints:
    ids, models = [entrant.contender_id or 0 for entrant in entrants], slice(FIRST, SECOND + 1)
    positions = np.full(max([*ids, rows[:, models].max(initial=0)]) + 1, -1)
    positions[ids] = range(len(ids))
    # A contender that is newer than the roster belongs to a later revision.
    known: Ints = rows[(positions[rows[:, models]] >= 0).all(axis=1)]
    known[:, models] = positions[known[:, models]]
    return known


def pair_counts(size: int, rows: Ints) -> PairCounts:
    return PairCounts.from_rows(size, rows[:, FIRST:ORIGIN])


def involving(rows: Ints, models: Collection[int] | Ints) -> Flags:
    return np.isin(rows[:, FIRST], list(models)) | np.isin(rows[:, SECOND], list(models))


def from_origin(rows: Ints, *origins: Origin) -> Flags:
    return np.isin(rows[:, ORIGIN], [CODES[origin] for origin in origins])


def _read(statement: Select[*tuple[Any, ...]] | CompoundSelect[*tuple[Any, ...]]) -> Ints:
    cells = chain.from_iterable(
        chain.from_iterable(db.session.connection().execute(statement).partitions(5000))
    )
    return np.fromiter(cells, dtype=np.int64).reshape(-1, len(statement.selected_columns))
