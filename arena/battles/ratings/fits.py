"""Fitting counted votes. Approved models are fitted on the votes among them, and the others against them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arena.battles.models import Origin
from arena.battles.participants import Entrant
from arena.battles.ratings import tallies
from arena.battles.ratings.costly import Arrays
from arena.battles.ratings.tallies import FIRST, FURTHER, SECOND, TIES, WINS, pair_counts
from arena.stats import bradley_terry
from arena.stats.pair_counts import Floats, Ints, PairCounts
from arena.stats.schedule import Schedule
from arena.stats.style import Style, StyledVotes, fit_with_style
from arena.stats.votes.followers import Meetings, with_followers


@dataclass(frozen=True)
class Fitted:
    counts: PairCounts
    fit: bradley_terry.Fit
    blind_votes: Floats
    style_effects: dict[str, float] | None

    def packed(self) -> Arrays:
        """Of a fit with style control."""
        return {
            **vars(self.counts),
            **vars(self.fit.schedule),
            "strengths": self.fit.strengths,
            "covariance": self.fit.covariance,
            "blind_votes": self.blind_votes,
            "effects": np.array(list((self.style_effects or {}).values())),
        }

    @classmethod
    def unpacked(cls, arrays: Arrays) -> "Fitted":
        schedule = Schedule(**{name: arrays[name] for name in Schedule.__dataclass_fields__})
        return cls(
            PairCounts(arrays["wins"], arrays["ties"]),
            bradley_terry.Fit(arrays["strengths"], arrays["covariance"], schedule),
            arrays["blind_votes"],
            dict(zip(Style._fields, arrays["effects"].tolist(), strict=True)),
        )


def fitted(entrants: Sequence[Entrant], rows: Ints, *, styled: bool = False) -> Fitted:
    """`rows` are positioned; for `styled`, they are single votes with their styles."""
    size = len(entrants)
    living = np.array([entrant.llm_id is not None for entrant in entrants], dtype=np.bool_)
    follows = np.array([not entrant.approved for entrant in entrants], dtype=np.bool_)
    is_outer = tallies.involving(rows, np.flatnonzero(follows))
    inner, outer = rows[~is_outer], rows[is_outer]

    effects, head_start = None, np.zeros(len(outer))
    if styled:
        style = fit_with_style(size, _styled(inner), anchors=living)
        fit = style.fit
        if not len(inner):
            style = fit_with_style(size, _styled(outer))
        effects, head_start = style.effects, style.head_starts(_styled(outer))
    else:
        fit = bradley_terry.fit(pair_counts(size, inner), anchors=living)
    counts = pair_counts(size, rows)
    if len(outer):
        games, points = outer[:, WINS : TIES + 1].sum(axis=1), outer[:, WINS] + outer[:, TIES] / 2
        meetings = Meetings(outer[:, FIRST], outer[:, SECOND], games, points, head_start)
        fit = with_followers(fit, follows, meetings, counts, living)

    blind = pair_counts(size, rows[tallies.from_origin(rows, Origin.BLIND, Origin.STORED)])
    return Fitted(counts, fit, blind.votes, effects)


def _styled(rows: Ints) -> StyledVotes:
    styles = np.hsplit(rows[:, FURTHER + 1 :].astype(np.float64), 2)
    return StyledVotes(
        rows[:, FIRST].copy(), rows[:, SECOND].copy(), rows[:, WINS] + rows[:, TIES] / 2, *styles
    )
