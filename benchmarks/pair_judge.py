"""A judge's agreement with people, on PandaLM's pairs and GPT-3.5's recorded verdicts.

    python -m benchmarks.pair_judge [DATA]

The file has each verdict for one order only, so that stands for both. No model is called.
"""

import argparse
import json
import sys
from pathlib import Path

from arena.battles.judging.verdicts import read_choice
from arena.stats.votes.pair_judges import agreement, settled
from benchmarks.support.report import Report

PUBLISHED = 71.07


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    lines = (parser.parse_args().data / "judges" / "pandalm.jsonl").read_text(encoding="utf-8").splitlines()
    rows = [json.loads(line) for line in lines]
    choices = [read_choice(json.dumps({"reason": "", "winner": row["judge"]})) for row in rows]
    winners = [choice.winner if choice else None for choice in choices]
    found = agreement(
        {number: settled(winner, winner) for number, winner in enumerate(winners)},
        {number: row["people"] for number, row in enumerate(rows)},
    )
    report = Report(f"GPT-3.5 on {found.pairs} of PandaLM's pairs")
    report.figure(
        "Agrees with the people's majority",
        round(found.percent, 2),
        "%",
        at_least=PUBLISHED,
        at_most=PUBLISHED,
    )
    report.note(f"  95% interval: {found.interval[0]:.1f} to {found.interval[1]:.1f}")
    report.figure("Verdicts that could not be read, taken as ties", winners.count(None))
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
