"""How often 95% intervals hold the truth, on simulated files with copies and passages. Part of `grading`."""

from collections.abc import Callable

import numpy as np

from arena.core.items import Item, Kind, cluster_of
from arena.stats.clusters import Sample
from arena.stats.scores import proportion_interval
from benchmarks.support.report import Report

TRIALS = 4000
FIRST, SECOND = 0.7, 0.6


def copies(group: int, _: int) -> Item:
    return Item(Kind.SHORT, f"Question {group}")


def passages(group: int, row: int) -> Item:
    return Item(Kind.SHORT, f"Question {row}", passage=f"Passage {group}")


def mixed(group: int, row: int) -> Item:
    return (copies if group % 2 else passages)(group, row)


# What a row is, the size of each group of rows, and how closely the outcomes in a group go together.
FILES: dict[str, tuple[Callable[[int, int], Item], list[int], float]] = {
    "50 questions, 10 copies each": (copies, [10] * 50, 0.999),
    "100 questions, 1 to 10 copies": (copies, list(range(1, 11)) * 10, 0.999),
    "12 passages of 10": (passages, [10] * 12, 0.3),
    "60 passages of 2 to 7": (passages, list(range(2, 8)) * 10, 0.3),
    "40 passages of 5, loosely tied": (passages, [5] * 40, 0.05),
    "150 single rows, 30 groups": (mixed, [1] * 150 + [4, 8, 12] * 10, 0.6),
}


def add_coverage(report: Report) -> None:
    random = np.random.default_rng(1)
    for name, (make_item, sizes, correlation) in FILES.items():
        groups = np.repeat(np.arange(len(sizes)), sizes)
        clusters = np.array([cluster_of(make_item(group, row)) for row, group in enumerate(groups.tolist())])
        weight = 1 / correlation - 1
        chances = [
            random.beta(truth * weight, (1 - truth) * weight, (TRIALS, len(sizes)))[:, groups]
            for truth in (FIRST, SECOND)
        ]
        first, second = (100.0 * (random.random(chance.shape) < chance) for chance in chances)
        marks = random.binomial(10, chances[0]) * 10.0
        figures = {
            "score": (FIRST, [Sample.of_arrays(clusters, row).pass_interval() for row in first]),
            "judge's score": (FIRST, [Sample.of_arrays(clusters, row).mean_interval() for row in marks]),
            "difference": (
                FIRST - SECOND,
                [Sample.of_arrays(clusters, row).pass_test().interval for row in first - second],
            ),
        }
        for figure, (truth, intervals) in figures.items():
            report.figure(f"{name}: {figure} covered", _share(truth, intervals), "%", at_least=93, at_most=97)
        by_row = [proportion_interval(row.sum() / 100, len(row)) for row in first]
        report.figure(f"{name}: score, counting rows", _share(FIRST, by_row), "%")


def _share(truth: float, intervals: list) -> float:
    return 100 * float(np.mean([low <= 100 * truth <= high for low, high in intervals]))
