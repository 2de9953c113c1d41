"""Repeats against a published result, and how often the decision and the gate err in simulation.

python -m benchmarks.decisions [DATA]
"""

import argparse
import csv
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from arena.stats.clusters import Sample
from arena.stats.selection import Contest, Sheet, Standing
from benchmarks.support.report import Report

# Beyond the margin. It is the hardest case: any nearer, and `within` would be right.
BARELY = 0.01
PUBLISHED = {"difference": (5.9, 0.05), "low": (0.4, 0.05), "high": (11.3, 0.05), "p x 100": (3.6, 0.05)}


class Setting(NamedTuple):
    questions: int
    # The share of questions on which a model goes its own way, and not as the question's difficulty says.
    independence: float
    datasets: int = 1
    copies: int = 1
    repeats: int = 1
    best: float = 80
    margin: float = 3


SETTINGS = (
    Setting(30, 0.3),
    Setting(100, 0.0),
    Setting(150, 0.0),
    Setting(200, 0.3),
    Setting(2000, 0.3),
    Setting(100, 0.3, copies=5),
    Setting(200, 0.3, repeats=5),
    Setting(200, 0.1, datasets=3),
    Setting(200, 0.3, best=99, margin=10),
    Setting(200, 0.3, best=99, margin=20),
)


def add_repeats(report: Report, path: Path) -> None:
    scores: defaultdict[str, defaultdict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            scores[row["model_id"]][row["item_id"]].append(100 * float(row["score"]))
    behind, ahead = sorted(scores.values(), key=lambda model: sum(map(sum, model.values())))
    difference, interval, p_value = Sample.of(
        (question, fmean(ahead[question]) - fmean(behind[question])) for question in ahead
    ).pass_test()
    measured = difference, *interval, 100 * p_value
    for (name, (value, slack)), ours in zip(PUBLISHED.items(), measured, strict=True):
        report.figure(f"GPQA with 5 repeats: {name}", ours, at_least=value - slack, at_most=value + slack)


def sheet(random: np.random.Generator, setting: Setting, truths: list[float]) -> Sheet:
    shape = len(truths), setting.repeats, setting.questions
    own_way = random.random(shape) < setting.independence
    difficulty = np.where(own_way, random.random(shape), random.random(setting.questions))
    scores = 100 * (100 * difficulty < np.array(truths)[:, None, None]).mean(axis=1)
    clusters = random.integers(2**62, size=setting.questions)
    return Sheet(np.tile(clusters, setting.copies), np.tile(scores, setting.copies))


def standings(setting: Setting, truths: list[float], trials: int) -> Iterator[list[Standing]]:
    random = np.random.default_rng(1)
    for _ in range(trials):
        sheets = [sheet(random, setting, truths) for _ in range(setting.datasets)]
        best = int(np.argmax(sum(each.scores.mean(axis=1) for each in sheets)))
        contest = Contest(sheets, best)
        yield [contest.standing(model, setting.margin) for model in range(len(truths))]


def gate_failures(setting: Setting, loss: float, trials: int) -> float:
    random = np.random.default_rng(1)
    sheets = (sheet(random, setting, [setting.best - loss, setting.best]) for _ in range(trials))
    changes = (Sample.of_arrays(clusters, scores[0] - scores[1]) for clusters, scores in sheets)
    return 100 * fmean(change.shows_loss(0, judged=False) for change in changes)


def add_simulation(report: Report, trials: int) -> None:
    for setting in SETTINGS:
        report.note(str(setting))
        best, worse = setting.best, setting.best - setting.margin - BARELY
        for models in (2, 3, 5, 10):
            found = standings(setting, [best] + [worse] * (models - 1), trials)
            wrong = 100 * fmean(Standing.WITHIN in each[1:] for each in found)
            report.figure(f"  {models} models: any that is worse is called within", wrong, "%", at_most=5)
        found = standings(setting, [best, best], trials)
        report.figure(
            "  2 equal models: called within", 100 * fmean(Standing.WITHIN in each for each in found), "%"
        )
        report.figure("  the gate fails an equal model", gate_failures(setting, 0, trials), "%", at_most=5)
        report.figure("  the gate fails one that is 10 points worse", gate_failures(setting, 10, trials), "%")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--trials", type=int, default=1000)
    arguments = parser.parse_args()
    report = Report("Repeats, the decision and the gate")
    add_repeats(report, arguments.data / "replies" / "gpqa_repeats.csv")
    add_simulation(report, arguments.trials)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
