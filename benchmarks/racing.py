"""What a race saves and risks, and how many suspect keys are wrong, on ten models' picks for MMLU-Redux.

python -m benchmarks.racing [DATA] [--shuffles N]
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from arena.stats.consensus import dissent, weight
from arena.stats.racing import BEATEN, Scores, next_round, stakes_after
from benchmarks.support.report import Report

SUSPECTS = 75


def race(scores: Scores) -> tuple[list[int], int]:
    """The models that remain, and the calls made."""
    size, asked, calls = scores.shape[1], 0, 0
    stakes = dict.fromkeys(range(len(scores)), 1.0)
    while asked < size:
        start, asked = asked, next_round(asked, size, len(stakes))
        calls += (asked - start) * len(stakes)
        if asked < size:
            after = stakes_after(list(stakes.values()), scores[list(stakes), :asked], start, size)
            stakes = {model: stake for model, stake in zip(stakes, after, strict=True) if stake < BEATEN}
    return list(stakes), calls


def add_races(report: Report, name: str, scores: Scores, shuffles: int, most_calls: float | None) -> None:
    random, best = np.random.default_rng(0), scores.sum(axis=1).argmax()
    races = [race(random.permutation(scores, axis=1)) for _ in range(shuffles)]
    shares = [100 * calls / scores.size for _, calls in races]
    report.figure(f"{name}: calls made", float(np.mean(shares)), "%", at_most=most_calls)
    report.note("  in 90% of shuffles: {:.1f} to {:.1f}".format(*np.percentile(shares, [5, 95])))
    kept = 100 * sum(best in remaining for remaining, _ in races) / shuffles
    report.figure(f"{name}: the best is kept", kept, "%", at_least=95)


def add_suspects(report: Report, rows: list[dict[str, Any]], scores: Scores) -> None:
    weights = {model: weight(accuracy) for model, accuracy in enumerate(scores.mean(axis=1))}
    found = []
    for row in rows:
        picks = {model: pick for model, pick in enumerate(row["replies"].values()) if pick in tuple("ABCD")}
        answers = {model: None if pick == row["answer"] else pick for model, pick in picks.items()}
        if against := dissent(answers, weights):
            found.append((against.strength, row["label"]))
    first = [label for _, label in sorted(found, key=lambda suspect: -suspect[0])[:SUSPECTS]]
    report.figure(
        f"wrong keys among the first {SUSPECTS} suspects", first.count("wrong_groundtruth"), at_least=30
    )
    report.figure("faulty in any way among them", len(first) - first.count("ok"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--shuffles", type=int, default=200)
    arguments = parser.parse_args()
    with (arguments.data / "replies" / "mmlu_redux_ten_models.jsonl").open(encoding="utf-8") as lines:
        rows = [json.loads(line) for line in lines]
    scores = np.array([[pick == row["answer"] for pick in row["replies"].values()] for row in rows], float).T
    report = Report("Races and suspect keys")
    add_races(report, "ten models", scores, arguments.shuffles, 42)
    # The hardest case for the promise: all would score the same, so none may be called beaten.
    equals = np.random.default_rng(0).permuted(np.tile(scores[0, :500], (5, 1)), axis=1)
    add_races(report, "five equal models", equals, arguments.shuffles, None)
    add_suspects(report, rows, scores)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
