"""The ratings and records that follow from the stored votes."""

from dataclasses import dataclass

import numpy as np

from arena.battles import ledger, scrutiny, tallies
from arena.battles.cache import remembered
from arena.battles.models import Source
from arena.battles.participants import Entrant, roster
from arena.stats import bradley_terry
from arena.stats.pair_counts import Flags, Floats, PairCounts, sum_by
from arena.stats.standings import standings
from arena.stats.style import fit_with_style


@dataclass(frozen=True, slots=True)
class Rating:
    llm_id: int
    name: str
    rating: float
    interval: tuple[float, float]
    rank: int
    rank_range: tuple[int, int]
    votes: int
    blind_votes: int
    provisional: bool


@dataclass(frozen=True)
class Table:
    """A fit of the votes. Its arrays follow `entrants`, among whom the living come first."""

    entrants: list[Entrant]
    counts: PairCounts
    fit: bradley_terry.Fit
    # Best first.
    ratings: list[Rating]
    style_effects: dict[str, float] | None = None


@dataclass(frozen=True)
class HeadToHead:
    """Square matrices over `models`, best first; a cell is its row's record against its column."""

    models: list[Rating]
    wins: list[list[int]]
    ties: list[list[int]]
    votes: list[list[int]]
    win_rate: list[list[float | None]]
    expected: list[list[float | None]]


def arena_ratings(
    *, source: Source | str | None = None, style_control: bool = False, raw: bool = False
) -> list[Rating]:
    """A rating for every model, best first."""
    return list(rating_table(source=source, style_control=style_control, raw=raw).ratings)


def rating_table(
    *, source: Source | str | None = None, style_control: bool = False, raw: bool = False
) -> Table:
    kind = Source(source) if source else None
    revision, entrants = ledger.revision(), roster()
    left_out = scrutiny.left_out(revision, entrants, kind, raw=raw)
    living = np.array([entrant.llm_id is not None for entrant in entrants], dtype=np.bool_)

    def plain() -> tuple[Table, int]:
        counts, blind_votes = tallies.counted(entrants, kind, left_out)
        fit = bradley_terry.fit(counts, anchors=living)
        return Table(entrants, counts, fit, _ratings(entrants, living, fit, counts, blind_votes)), 0

    def controlled() -> tuple[Table, int]:
        size = len(entrants)
        votes, blind = tallies.styled(entrants, kind, left_out)
        counts, styled = votes.counts(size), fit_with_style(size, votes, anchors=living)
        blind_votes = sum_by(size, votes.first, blind) + sum_by(size, votes.second, blind)
        rows = _ratings(entrants, living, styled.fit, counts, blind_votes)
        return Table(entrants, counts, styled.fit, rows, styled.effects), len(blind)

    name = ("ratings", kind, style_control, raw)
    return remembered(name, revision, (entrants, left_out), controlled if style_control else plain)


def head_to_head(
    *, source: Source | None = None, style_control: bool = False, raw: bool = False
) -> HeadToHead:
    table = rating_table(source=source, style_control=style_control, raw=raw)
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


def _ratings(
    entrants: list[Entrant], living: Flags, fit: bradley_terry.Fit, counts: PairCounts, blind_votes: Floats
) -> list[Rating]:
    columns = zip(entrants, standings(fit, among=living), counts.votes, blind_votes, strict=False)
    rows = [
        Rating(
            llm_id=entrant.llm_id,
            name=entrant.name,
            rating=standing.rating,
            interval=standing.interval,
            rank=standing.rank,
            rank_range=standing.rank_range,
            votes=int(votes),
            blind_votes=int(blind),
            provisional=standing.provisional,
        )
        for entrant, standing, votes, blind in columns
        if entrant.llm_id is not None
    ]
    return sorted(rows, key=lambda row: row.rank)


def _where(known: Flags, values: Floats) -> list[list[float | None]]:
    cells: list[list[float | None]] = np.where(known, values.round(4), np.array(None)).tolist()
    return cells
