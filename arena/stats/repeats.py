"""What asking each question several times shows."""

from collections.abc import Mapping
from math import comb
from statistics import fmean

# How many questions had each (replies that passed, replies that were scored).
Tries = Mapping[tuple[int, int], int]


def pass_any(tries: Tries) -> float:
    return _percent({pair: pair[0] > 0 for pair in tries}, tries)


def pass_all(tries: Tries) -> float:
    return _percent({pair: pair[0] == pair[1] for pair in tries}, tries)


def pass_at(k: int, tries: Tries) -> float | None:
    """The unbiased chance that one of k replies passes (Chen et al., 2021), over the questions with k."""
    chances = {(passed, n): 1 - comb(n - passed, k) / comb(n, k) for passed, n in tries if n >= k}
    return _percent(chances, tries) if chances else None


def _percent(values: Mapping[tuple[int, int], float], tries: Tries) -> float:
    return 100 * fmean(list(values.values()), [tries[pair] for pair in values])
