"""Each model's record against the others."""

from dataclasses import dataclass

import numpy as np

from arena.battles.models import Source
from arena.battles.ratings.tables import Rating, rating_table
from arena.stats import bradley_terry
from arena.stats.pair_counts import Flags, Floats


@dataclass(frozen=True)
class HeadToHead:
    """Square matrices over `models`, best first; a cell is its row's record against its column."""

    models: list[Rating]
    wins: list[list[int]]
    ties: list[list[int]]
    votes: list[list[int]]
    win_rate: list[list[float | None]]
    expected: list[list[float | None]]


def head_to_head(
    *,
    source: Source | None = None,
    style_control: bool = False,
    raw: bool = False,
    dataset_id: int | None = None,
) -> HeadToHead:
    table = rating_table(source=source, style_control=style_control, raw=raw, dataset_id=dataset_id)
    positions = {entrant.llm_id: position for position, entrant in enumerate(table.entrants)}
    order = np.array([positions[row.llm_id] for row in table.ratings], dtype=np.int64)
    cells = np.ix_(order, order)
    games = table.counts.games[cells]
    comparable = table.fit.schedule.linked[cells] & ~np.eye(len(order), dtype=np.bool_)
    return HeadToHead(
        models=table.ratings,
        wins=table.counts.wins[cells].astype(int).tolist(),
        ties=table.counts.ties[cells].astype(int).tolist(),
        votes=games.astype(int).tolist(),
        win_rate=_where(games > 0, table.counts.points[cells] / np.maximum(games, 1)),
        expected=_where(comparable, bradley_terry.win_chance(table.fit.gaps[cells])),
    )


def win_shares() -> dict[str, float]:
    """Each model's wins over all its votes, by name, best first."""
    table = rating_table(raw=True)
    shares = (table.counts.wins.sum(axis=1) / np.maximum(table.counts.votes, 1)).tolist()
    named = [(each.name, share) for each, share in zip(table.entrants, shares, strict=True) if each.llm_id]
    return dict(sorted(named, key=lambda entry: -entry[1]))


def _where(known: Flags, values: Floats) -> list[list[float | None]]:
    cells: list[list[float | None]] = np.where(known, values.round(4), np.array(None)).tolist()
    return cells
