"""The corrected score on SummEval, where people scored every summary, so the right answer is known.

Usage: python -m benchmarks.reviews [DATA]
"""

import json
import random
import sys
from pathlib import Path
from statistics import fmean

from arena.stats.correction import Scored, corrected
from arena.stats.scores import Interval, mean_interval
from benchmarks.support.report import Report
from benchmarks.support.service import ROOT

DRAWS = 1000
REVIEWS = 100
WORTH = 140


def width(intervals: list[Interval]) -> float:
    return fmean(high - low for low, high in intervals)


def measure(
    report: Report, name: str, people: list[float], judge: list[float], rival: int, limit: float
) -> None:
    """Against the interval of `rival` reviews alone."""
    chance, truth = random.Random(0), fmean(people)
    judged = [Scored(index, score) for index, score in enumerate(judge)]
    ours, alone = [], []
    for _ in range(DRAWS):
        drawn = chance.sample(range(len(people)), rival)
        ours.append(corrected(judged, {index: people[index] for index in drawn[:REVIEWS]}).interval)
        alone.append(mean_interval([people[index] for index in drawn]))
    held = 100 * fmean(low <= truth <= high for low, high in ours)
    report.figure(f"{name}: the interval holds people's mean", held, "%", at_least=93, at_most=97)
    against = f"  its width, {width(ours):.2f}, against {rival} reviews alone, {width(alone):.2f}"
    report.figure(against, width(ours) / width(alone), "×", at_most=limit)


def main() -> int:
    data = Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared" / "data"
    rows = [json.loads(line) for line in (data / "judges" / "summeval.jsonl").read_text().splitlines()]
    people, judge = ([25 * (row[side] - 1) for row in rows] for side in ("people", "judge"))
    report = Report(f"{REVIEWS} reviews of {len(rows):,} judged scores, drawn {DRAWS:,} times")
    report.note(f"From 0 to 100, people's mean is {fmean(people):.1f} and the judge's {fmean(judge):.1f}.")
    measure(report, "GPT-4o", people, judge, WORTH, 1)
    measure(report, "shuffled", people, random.Random(1).sample(judge, len(judge)), REVIEWS, 1.03)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
