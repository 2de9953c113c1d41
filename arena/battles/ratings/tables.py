"""The ratings for a choice of votes."""

from dataclasses import dataclass, replace

import numpy as np

from arena.battles import ledger
from arena.battles.cache import remembered
from arena.battles.models import BattleStyle, Source
from arena.battles.participants import Entrant, roster
from arena.battles.ratings import tallies
from arena.battles.ratings.costly import Arrays, Costly, View
from arena.battles.ratings.fits import Fitted, fitted
from arena.battles.ratings.holds import Holds, current_holds
from arena.battles.ratings.tallies import FIRST, FURTHER, ORIGIN
from arena.core.errors import Unavailable
from arena.datasets.catalog import get_dataset
from arena.llms.signals import ratings_wanted
from arena.stats import bradley_terry
from arena.stats.pair_counts import Ints, PairCounts
from arena.stats.standings import standings
from arena.stats.votes.shared_prompts import widened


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
    """A fit of the votes. Its arrays follow `entrants`."""

    entrants: list[Entrant]
    counts: PairCounts
    fit: bradley_terry.Fit
    # Best first.
    ratings: list[Rating]
    style_effects: dict[str, float] | None = None
    # The worker has yet to bring the checks for rigging, or style control, up to the latest votes.
    pending: bool = False


def arena_ratings(
    *, source: Source | str | None = None, style_control: bool = False, raw: bool = False
) -> list[Rating]:
    """A rating for every model, best first."""
    return list(rating_table(source=source, style_control=style_control, raw=raw).ratings)


def rating_table(
    *,
    source: Source | str | None = None,
    style_control: bool = False,
    raw: bool = False,
    dataset_id: int | None = None,
) -> Table:
    view = View(Source(source) if source else None, raw)
    if style_control and dataset_id is None:
        return _styled_table(view)
    revision, entrants, holds = ledger.revision(), roster(), current_holds(view.source, raw=raw)

    def overall() -> tuple[Table, int]:
        rows = _counted(entrants, holds, tallies.summed(view.source, holds.named_voters))
        return _table(entrants, fitted(entrants, rows)), 0

    def on_dataset() -> tuple[Table, int]:
        rows = tallies.single(view.source, dataset_id=dataset_id, styled=style_control)
        rows = _counted(entrants, holds.on_one_dataset(), rows)
        # The server drew these pairs, so a member's variant counts like its base.
        found = fitted([replace(each, approved=True) for each in entrants], rows, styled=style_control)
        ballots = rows[:, [FURTHER, *range(FIRST, ORIGIN)]]
        return _table(entrants, replace(found, fit=widened(found.fit, ballots))), 0

    if dataset_id is None:
        table = remembered(("ratings", view), revision, (entrants, holds.effect), overall)
    else:
        # One slot for all datasets, so that memory does not grow with them.
        inputs = get_dataset(dataset_id).id, style_control, entrants, holds.effect
        table = remembered(("dataset ratings", view), revision, inputs, on_dataset)
    return replace(table, pending=holds.pending)


def _styled_table(view: View) -> Table:
    outcome, pending = _STYLE.latest(view)
    if outcome is None:
        raise Unavailable(
            "These ratings are being worked out for the first time. Ask again in a few seconds."
        )
    current = roster()

    def relabelled() -> tuple[Table, int]:
        """A model may have been renamed or deleted since. One that is newer waits for the next fit."""
        by_contender = {entrant.contender_id: entrant for entrant in current if entrant.contender_id}
        by_model = {entrant.llm_id: entrant for entrant in current if entrant.llm_id}
        entrants = [
            by_contender.get(contender_id) or by_model.get(llm_id) or Entrant(None, None, "")
            for llm_id, contender_id in outcome.arrays["entrants"].tolist()
        ]
        return _table(entrants, Fitted.unpacked(outcome.arrays)), 0

    return replace(remembered(("styled", view), "", (outcome, current), relabelled), pending=pending)


def _fit_with_style(view: View) -> Arrays:
    entrants, holds = roster(), current_holds(view.source, raw=view.raw)
    rows = _counted(entrants, holds, tallies.single(view.source, styled=True))
    ids = np.array([(each.llm_id or 0, each.contender_id or 0) for each in entrants], dtype=np.int64)
    return {**fitted(entrants, rows, styled=True).packed(), "entrants": ids}


_STYLE = Costly(
    "style",
    BattleStyle,
    lambda view: (roster(), current_holds(view.source, raw=view.raw).effect),
    _fit_with_style,
)


def _counted(entrants: list[Entrant], holds: Holds, rows: Ints) -> Ints:
    return tallies.positioned(entrants, rows[holds.counts(rows)])


def _table(entrants: list[Entrant], found: Fitted) -> Table:
    living = np.array([entrant.llm_id is not None for entrant in entrants], dtype=np.bool_)
    votes = found.counts.votes
    rows = [
        Rating(
            llm_id=entrants[place].llm_id or 0,
            name=entrants[place].name,
            rating=standing.rating,
            interval=standing.interval,
            rank=standing.rank,
            rank_range=standing.rank_range,
            votes=int(votes[place]),
            blind_votes=int(found.blind_votes[place]),
            provisional=standing.provisional,
        )
        for place, standing in zip(np.flatnonzero(living), standings(found.fit, among=living), strict=True)
    ]
    return Table(
        entrants, found.counts, found.fit, sorted(rows, key=lambda row: row.rank), found.style_effects
    )


@ratings_wanted.connect
def _ratings_by_model(_sender: object) -> dict[int, float]:
    return {row.llm_id: row.rating for row in arena_ratings()}
