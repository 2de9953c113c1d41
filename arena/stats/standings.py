"""A fit as people read it: ratings on the Elo scale, with intervals and ranks."""

from dataclasses import dataclass

import numpy as np

from arena.stats.bradley_terry import POINTS_PER_LOGIT, Fit
from arena.stats.pair_counts import Flags

MEAN_RATING = 1500.0
Z_95 = 1.959964


@dataclass(frozen=True, slots=True)
class Standing:
    rating: float
    interval: tuple[float, float]
    rank: int
    rank_range: tuple[int, int]
    provisional: bool


def standings(fit: Fit, *, among: Flags | None = None) -> list[Standing]:
    """One standing for each model of `among` (by default all), in their order.

    A model is surely above another when votes link them and their intervals do not overlap.
    """
    shown = np.arange(len(fit.strengths)) if among is None else np.flatnonzero(among)
    # Rounded, so that models with the same record share a rank.
    ratings = np.round(MEAN_RATING + POINTS_PER_LOGIT * fit.strengths[shown], 6)
    margins = Z_95 * POINTS_PER_LOGIT * np.sqrt(np.maximum(np.diag(fit.covariance)[shown], 0))
    lows, highs = ratings - margins, ratings + margins
    surely_above = np.greater.outer(lows, highs) & fit.schedule.linked[np.ix_(shown, shown)]
    ranks = 1 + np.less.outer(ratings, ratings).sum(axis=1)
    best, worst = 1 + surely_above.sum(axis=0), len(shown) - surely_above.sum(axis=1)
    return [
        Standing(
            rating=float(ratings[i]),
            interval=(float(lows[i]), float(highs[i])),
            rank=int(ranks[i]),
            rank_range=(int(best[i]), int(worst[i])),
            provisional=bool(fit.schedule.provisional[model]),
        )
        for i, model in enumerate(shown)
    ]
