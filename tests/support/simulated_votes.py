"""Votes drawn from known strengths, so that tests and benchmarks know the right answer."""

import numpy as np

from arena.stats.bradley_terry import POINTS_PER_LOGIT, fit, win_chance
from arena.stats.pair_counts import PairCounts
from arena.stats.style import StyledVotes


def draw_strengths(random, size, points=150):
    strengths = random.normal(0, points / POINTS_PER_LOGIT, size)
    return strengths - strengths.mean()


def uniform_pairs(random, size, count):
    first = random.integers(size, size=count)
    return first, (first + random.integers(1, size, size=count)) % size


def draw_scores(random, gaps, ties=0.0):
    """1, 0.5 or 0 for each gap. `ties` is the rate between equals; it leaves the expected score alone."""
    chance = win_chance(gaps)
    tie = ties * 4 * chance * (1 - chance)
    roll = random.random(len(gaps))
    return np.where(roll < tie, 0.5, roll < chance + tie / 2)


def vote_rows(first, second, scores):
    return np.column_stack([first, second, scores == 1, scores == 0, scores == 0.5])


def uniform_votes(random, strengths, count, ties=0.0):
    first, second = uniform_pairs(random, len(strengths), count)
    return vote_rows(first, second, draw_scores(random, strengths[first] - strengths[second], ties))


def votes_on_prompts(random, size, prompts, count, luck):
    """Ballots by prompt, on each of which a model is off by `luck`; and what endless prompts would show."""
    strengths = draw_strengths(random, size)
    on_prompt = strengths + random.normal(0, luck, (prompts, size))
    (first, second), prompt = uniform_pairs(random, size, count), random.integers(prompts, size=count)
    scores = draw_scores(random, on_prompt[prompt, first] - on_prompt[prompt, second], ties=0.2)
    spread, weights = np.polynomial.hermite_e.hermegauss(20)
    gaps = np.subtract.outer(strengths, strengths)[..., None] + np.sqrt(2) * luck * spread
    wins = 1e6 * win_chance(gaps) @ weights / weights.sum() * (1 - np.eye(size))
    ballots = np.insert(vote_rows(first, second, scores), 0, prompt, axis=1)
    return ballots, fit(PairCounts(wins, np.zeros_like(wins))).strengths


def votes_swayed_by_length(random, strengths, count, bias):
    """Each model has its own wordiness, and a typical lead in length is worth `bias` in log-odds."""
    first, second = uniform_pairs(random, len(strengths), count)
    wordiness = random.normal(6.5, 0.5, len(strengths))
    styles = [
        np.column_stack([random.lognormal(wordiness[side], 0.5).round(), random.poisson(1.0, (count, 3))])
        for side in (first, second)
    ]
    lead = (styles[0][:, 0] - styles[1][:, 0]) / (styles[0][:, 0] + styles[1][:, 0])
    gaps = strengths[first] - strengths[second] + bias * lead / lead.std()
    return StyledVotes(first, second, draw_scores(random, gaps, ties=0.2), *styles)
