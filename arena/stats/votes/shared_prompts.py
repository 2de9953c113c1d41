"""Wider intervals for ratings whose votes share prompts: a hundred votes on one prompt are not a hundred."""

from dataclasses import replace

import numpy as np

from arena.stats import bradley_terry as bt
from arena.stats.distributions import t_critical, z_critical
from arena.stats.pair_counts import Floats, Ints, PairCounts, sum_by

MIN_PROMPTS = 5


def widened(fit: bt.Fit, ballots: Ints) -> bt.Fit:
    """`ballots` has rows of (prompt, first model, second model, wins of the first, its losses, ties).

    Each model's variance grows by the ratio of a cluster-robust one to that of independent votes, and by
    Student's allowance for few prompts. It never shrinks.
    """
    size = len(fit.strengths)
    if not len(ballots):
        return fit
    counts = PairCounts.from_rows(size, ballots[:, 1:])
    chances = bt.win_chance(bt.fit(counts).gaps)
    prompt = np.unique(ballots[:, 0], return_inverse=True)[1]
    first, second, wins, losses, ties = ballots[:, 1:].T
    games, chance = wins + losses + ties, chances[first, second]

    def by_prompt(of_first: Floats | Ints, of_second: Floats | Ints) -> Floats:
        cells = np.concatenate([prompt * size + first, prompt * size + second])
        return sum_by((prompt.max() + 1) * size, cells, np.concatenate([of_first, of_second])).reshape(
            -1, size
        )

    surplus = wins + ties / 2 - games * chance
    squares = wins * (1 - chance) ** 2 + losses * chance**2 + ties * (0.5 - chance) ** 2
    inverse = np.linalg.pinv(bt.laplacian(counts.games * chances * chances.T), hermitian=True)
    together = ((by_prompt(surplus, -surplus) @ inverse) ** 2).sum(axis=0)
    apart = squares @ (inverse[first] - inverse[second]) ** 2

    votes = by_prompt(games, games)
    # Where votes are spread unevenly, a few prompts carry most of the weight.
    prompts = np.maximum(votes.sum(axis=0) ** 2 / np.maximum((votes**2).sum(axis=0), 1), 1)
    # The ratio if all votes on a prompt agreed. Few prompts show little, so it counts as one more of them.
    at_worst = np.maximum(votes.sum(axis=0), 1) / prompts
    seen = np.where(apart > 1e-9, together / np.maximum(apart, 1e-9), at_worst)
    ratio = np.maximum(seen + at_worst / prompts, 1)
    student = np.array([t_critical(max(round(each) - 1, 1)) for each in prompts]) / z_critical()
    scale = np.where(counts.votes > 0, np.sqrt(ratio) * np.minimum(student, 2), 1)
    provisional = fit.schedule.provisional | ((votes > 0).sum(axis=0) < MIN_PROMPTS)
    return bt.Fit(
        fit.strengths, fit.covariance * np.outer(scale, scale), replace(fit.schedule, provisional=provisional)
    )
