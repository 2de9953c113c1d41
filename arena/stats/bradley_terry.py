"""Bradley-Terry strengths from pair counts, by Newton's method, with a tie as half a win.

Strengths are in log-odds. The cost depends on the number of models alone.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from arena.stats.pair_counts import Flags, Floats, PairCounts
from arena.stats.schedule import Schedule, examine

# The matrices are small, and on a busy server BLAS threads wait for each other longer than they work.
threadpool_limits(1, user_api="blas")

POINTS_PER_LOGIT = 400 / float(np.log(10))
# How far a model may lie from the rest when no vote links it to them.
UNPLACED_DEVIATION = 300 / POINTS_PER_LOGIT
# Few ties say little about the rate of ties, so each rate is blended with this many votes of a broader one.
TIE_RATE_PRIOR_VOTES = 20


@dataclass(frozen=True)
class Fit:
    strengths: Floats
    covariance: Floats
    schedule: Schedule

    @property
    def gaps(self) -> Floats:
        return np.subtract.outer(self.strengths, self.strengths)

    @property
    def gap_variances(self) -> Floats:
        own = np.diag(self.covariance)
        return np.maximum(np.add.outer(own, own) - 2 * self.covariance, 0)


def fit(counts: PairCounts, *, anchors: Flags | None = None) -> Fit:
    """The likeliest strengths. In each linked group, those of the `anchors` (by default all) average 0."""
    schedule = examine(counts)
    games = counts.games + schedule.virtual_ties
    points = counts.points + schedule.virtual_ties / 2
    group_mean = group_means(schedule)

    def loss(strengths: Floats) -> float:
        return float((points * np.logaddexp(0, -np.subtract.outer(strengths, strengths))).sum())

    def newton_step(strengths: Floats) -> Floats:
        chance = win_chance(np.subtract.outer(strengths, strengths))
        curvature = laplacian(games * chance * chance.T) + group_mean
        return solve(curvature, (points - games * chance).sum(axis=1))

    strengths = minimise(loss, newton_step, np.zeros(len(games)))
    chance = win_chance(np.subtract.outer(strengths, strengths))
    spread = chance * chance.T
    inverse = np.linalg.inv(laplacian(games * spread) + group_mean)
    noise = laplacian(games * spread * _share_left_by_ties(counts, spread))
    return anchored(strengths, inverse @ noise @ inverse, schedule, anchors)


def anchored(strengths: Floats, covariance: Floats, schedule: Schedule, anchors: Flags | None) -> Fit:
    centre = np.eye(len(strengths)) - group_means(schedule, anchors)
    unplaced = UNPLACED_DEVIATION**2 * (schedule.linked & ~schedule.placed)
    return Fit(centre @ strengths, centre @ covariance @ centre.T + unplaced, schedule)


def group_means(schedule: Schedule, anchors: Flags | None = None) -> Floats:
    """The matrix that averages over each model's group. Added to a curvature, it pins that free level."""
    members = schedule.linked if anchors is None else schedule.linked & anchors
    means: Floats = members / np.maximum(members.sum(axis=1, keepdims=True), 1)
    return means


def minimise(
    loss: Callable[[Floats], float], newton_step: Callable[[Floats], Floats], start: Floats
) -> Floats:
    """Newton's method on a convex loss, halving any step that overshoots."""
    position, height = start, loss(start)
    for _ in range(200):
        step = newton_step(position)
        length = np.abs(step).max(initial=0)
        if length < 1e-7:
            return position + step
        # The slack keeps rounding in the loss from passing for an overshoot.
        while (lower := loss(position + step)) > height * (1 + 1e-12) + 1e-12:
            step = step / 2
        position, height = position + step, lower
    return position


def win_chance(gap: Floats) -> Floats:
    chance: Floats = 1 / (1 + np.exp(-np.clip(gap, -30, 30)))
    return chance


def laplacian(weights: Floats) -> Floats:
    matrix: Floats = np.diag(weights.sum(axis=1)) - weights
    return matrix


def solve(matrix: Floats, vector: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrix, vector), dtype=np.float64)


def _share_left_by_ties(counts: PairCounts, spread: Floats) -> Floats:
    """A vote's variance is p(1 - p) less a quarter of the chance of a tie; ignoring that widens intervals."""
    full, removed = counts.games * spread, counts.ties / 4
    prior = TIE_RATE_PRIOR_VOTES / 4
    overall = removed.sum() / (full.sum() + 2 * prior)
    share: Floats = np.clip(1 - (removed + prior * overall) / (full + prior), 0.05, 1)
    return share
