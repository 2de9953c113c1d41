"""Ordering models that were not all tested on the same datasets."""

from bisect import bisect_left
from collections.abc import Collection, Mapping
from itertools import accumulate
from statistics import fmean

# One model's scores, by dataset id.
Scores = Mapping[int, float]


def shared_datasets(models: Collection[Scores]) -> frozenset[int]:
    """The datasets to rank on: those that, with the models that have them all, take in the most scores.

    What every model has would not do, since one newcomer could shrink that to a single dataset.
    """
    fullest_first = sorted((frozenset(scores) for scores in models if scores), key=len, reverse=True)

    def worth(datasets: frozenset[int]) -> tuple[bool, int, int]:
        holders = sum(datasets <= each for each in fullest_first)
        return holders > 1, holders * len(datasets), holders

    candidates = dict.fromkeys([*fullest_first, *accumulate(fullest_first, frozenset.intersection)])
    return max(filter(None, candidates), key=worth, default=frozenset())


def places(models: Mapping[int, Scores], shared: frozenset[int]) -> dict[int, int]:
    """From 1, for each model with a score. No two averages over different datasets are ever compared.

    A model that lacks a shared dataset goes below as many of the others as beat it on what it does have.
    """
    whole = {key: scores for key, scores in models.items() if scores and shared <= scores.keys()}
    means = {key: fmean(scores[dataset] for dataset in shared) for key, scores in whole.items()}
    best_first = sorted(-mean for mean in means.values())
    ranks = {key: (bisect_left(best_first, -mean), 1, 0.0) for key, mean in means.items()}
    for key, scores in models.items():
        if scores and key not in whole:
            leads = [_lead(scores, other) for other in whole.values()]
            known = [lead for lead in leads if lead is not None]
            ahead = len(leads) - sum(lead > 0 for lead in known)
            ranks[key] = ahead, 0 if known else 1, -fmean(known or scores.values())
    order = sorted(ranks.values())
    return {key: 1 + bisect_left(order, rank) for key, rank in ranks.items()}


def _lead(first: Scores, second: Scores) -> float | None:
    common = first.keys() & second.keys()
    return sum(first[dataset] - second[dataset] for dataset in common) / len(common) if common else None
