"""How often the reading of replies agrees with public labels, and how its time grows with a reply's length.

    python -m benchmarks.grading [DATA] [--show SET]

These replies were in view when the rules were written, so expect less on other models'.
"""

import argparse
import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from arena.core.items import Item, Kind
from arena.grading import grade
from benchmarks.support.report import Report

SETS = ("mmlu_llama2", "gsm8k_175b", "mmlu_pro_gemini", "gaokao_gpt4")
AWKWARD_TEXTS = (
    "The answer is ",
    "A, ",
    "A. x\n",
    "\\boxed{",
    "<think>",
    "1,",
    " ",
    "答案",
    "C is right ",
    "*a ",
    "A and ",
    "is A. w ",
    "\u0301\u0316",
    "one hundred ",
)


class Case(NamedTuple):
    line: int
    label: str | bool | None
    ours: str | bool | None
    reply: str


def read_set(folder: Path, name: str) -> Iterator[Case]:
    with (folder / "replies" / f"{name}.jsonl").open(encoding="utf-8") as lines:
        for number, line in enumerate(lines):
            yield read_row(number, json.loads(line))


def read_row(number: int, row: dict[str, Any]) -> Case:
    if "correct" in row:
        outcome = grade(Item(Kind.SHORT, "", answers=(row["answer"],)), row["reply"]).outcome
        return Case(number, row["correct"], outcome == "correct", row["reply"])
    # The Gaokao rows keep their options inside the question, and do not say whether several may be right.
    kind = Kind.SINGLE if "choices" in row else Kind.MULTIPLE
    item = Item(kind, "", tuple(row.get("choices", ("",) * 4)), ("A",))
    return Case(number, row["chosen"] or None, grade(item, row["reply"]).answer, row["reply"])


def add_share(report: Report, title: str, hits: list[bool], **target: float | None) -> None:
    if hits:
        report.figure(f"{title} ({sum(hits)} of {len(hits)})", 100 * sum(hits) / len(hits), "%", **target)


def seconds_to_grade(reply: str) -> float:
    items = [
        Item(Kind.SINGLE, "", ("w", "x", "y", "z"), ("A",)),
        Item(Kind.MULTIPLE, "", ("w", "x", "y", "z"), ("A",)),
        Item(Kind.SHORT, "", answers=("7", "seven days")),
    ]
    start = time.process_time()
    for item in items:
        grade(item, reply)
    return time.process_time() - start


def add_growth(report: Report) -> None:
    growth = {}
    for text in AWKWARD_TEXTS:
        short, long = (text * (length // len(text)) for length in (20_000, 200_000))
        growth[text] = min(map(seconds_to_grade, [long] * 2)) / min(map(seconds_to_grade, [short] * 3))
    worst = max(growth, key=growth.__getitem__)
    report.figure(
        f"time for a reply 10 x as long, at worst ({worst!a} repeated)", growth[worst], "x", at_most=15
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--show", choices=SETS, help="print the disagreements of one set as JSON Lines")
    arguments = parser.parse_args()
    if arguments.show:
        for case in read_set(arguments.data, arguments.show):
            if case.label != case.ours:
                print(json.dumps(case._asdict(), ensure_ascii=False))
        return 0
    report = Report(
        "Reading replies; the last two sets were labelled by regular expressions, and have no target"
    )
    for name in SETS:
        cases, has_target = list(read_set(arguments.data, name)), name in SETS[:2]
        agreed = [case.label == case.ours for case in cases if case.label is not None]
        add_share(report, f"{name}: agrees", agreed, at_least=99 if has_target else None)
        invented = [case.ours is not None for case in cases if case.label is None]
        add_share(report, f"{name}: answer where none", invented, at_most=10 if has_target else None)
    add_growth(report)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
