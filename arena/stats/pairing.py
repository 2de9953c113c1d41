"""Which two models to show next, so that votes go where the order is least certain."""

import numpy as np

from arena.stats.bradley_terry import POINTS_PER_LOGIT, Fit, win_chance
from arena.stats.pair_counts import Flags, Floats

# This share of draws is uniform, so a voter cannot be sure who is in a battle. Distant pairs also hold the
# scale: with 0.1, simulated ratings spread 12% too wide, and their intervals covered only 90%.
EXPLORATION = 0.3
# Models are taken to lie about this far apart, so that a lucky start does not pass for a settled place.
FIELD_DEVIATION = 200 / POINTS_PER_LOGIT
# The weight of a pair falls as exp(-FOCUS z²), z being its gap in standard errors. In simulation, a fall
# steeper than the normal density's 0.5 orders the models with fewer votes.
FOCUS = 8.0


def pair_chances(fit: Fit, eligible: Flags) -> Floats:
    """The chance of drawing each ordered pair of eligible models, of which there must be two."""
    allowed = np.outer(eligible, eligible) & ~np.eye(len(eligible), dtype=np.bool_)
    belief = _shrunk(fit)
    gaps, variances = belief.gaps, np.maximum(belief.gap_variances, 1e-12)
    chance = win_chance(gaps)
    # What one vote would tell, times how much there is to learn, times how likely the order is to be wrong.
    log_worth = np.log(chance * chance.T * variances) - FOCUS * gaps**2 / variances
    log_worth = np.where(allowed, log_worth, -np.inf)
    worth = np.exp(log_worth - log_worth.max())
    chances: Floats = (1 - EXPLORATION) * worth / worth.sum() + EXPLORATION * allowed / allowed.sum()
    return chances


def draw_pair(fit: Fit, eligible: Flags, random: np.random.Generator) -> tuple[int, int]:
    """Two models, either of them as likely as the other to come first."""
    chances = pair_chances(fit, eligible)
    return divmod(int(random.choice(chances.size, p=chances.ravel())), len(chances))


def _shrunk(fit: Fit) -> Fit:
    shrink = np.linalg.inv(np.eye(len(fit.strengths)) + fit.covariance / FIELD_DEVIATION**2)
    return Fit(shrink @ fit.strengths, shrink @ fit.covariance, fit.schedule)
