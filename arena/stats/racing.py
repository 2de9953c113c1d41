"""When a model in a race is surely beaten.

Against each model we bet, question by question, that its rivals do better. If no rival would score higher on
the whole file, the bets are at best fair, and by Ville's inequality the stake grows twentyfold in at most one
shuffle of twenty, however often we look. One stake serves for all rivals, so their number costs nothing.
"""

import math

import numpy as np
from numpy.typing import NDArray

from arena.stats.distributions import ALPHA

BEATEN = 1 / ALPHA
FIRST_ROUND = 20
_GROWTH = 1.1
_MAX_SHARE = 0.6

Scores = NDArray[np.float64]


def next_round(asked: int, size: int, remaining: int) -> int:
    """How many questions will have been asked after it. A last model standing is asked all."""
    return size if remaining < 2 else min(size, max(asked + FIRST_ROUND, math.ceil(asked * _GROWTH)))


def stake_after(stake: float, own: Scores, rivals: Scores, start: int, size: int) -> float:
    """The stake against a model after the questions from `start` on; `BEATEN` or more is final.

    Scores run from 0 to 1 in the order of the shuffle, one row for each rival. NaN counts as a draw.
    """
    leads = np.nan_to_num(rivals - own)
    earlier = leads[:, :start]
    # What is staked on whom depends only on earlier rounds.
    clearness = earlier.sum(axis=1) / np.sqrt(np.square(earlier).sum(axis=1) + 1)
    weights = np.exp(clearness - clearness.max())
    lead = weights / weights.sum() @ leads
    # For the file to come out even, the questions that are left must make up for the lead so far.
    fair = np.maximum(-(np.cumsum(lead) - lead) / (size - np.arange(len(lead))), -1)[start:]
    # Kelly's share, from the earlier leads and a few imagined draws.
    spread = (np.square(lead[:start]).sum() + 1) / (start + 4)
    edge = lead[:start].sum() / (start + 4) - fair[0]
    # No bet may risk the whole stake.
    shares = np.where(fair < 0.5, np.clip(edge / (spread + edge**2), 0, _MAX_SHARE), 0)
    path = math.log(stake) + np.cumsum(np.log1p(shares * (lead[start:] - fair)))
    return BEATEN if path.max() >= math.log(BEATEN) else max(math.exp(path[-1]), 1e-300)


def stakes_after(stakes: list[float], scores: Scores, start: int, size: int) -> list[float]:
    """For each model that ran this round. The one with the best score so far is never beaten."""
    after = [
        stake_after(stake, scores[model], np.delete(scores, model, axis=0), start, size)
        for model, stake in enumerate(stakes)
    ]
    leader = int(np.nansum(scores, axis=1).argmax())
    after[leader] = min(after[leader], BEATEN / 2)
    return after
