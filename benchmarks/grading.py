"""How often the reading of replies agrees with public labels, and how its time grows with a reply's length.

    python -m benchmarks.grading [DATA] [--show SET]

The rules were written against the even lines of each file; the odd lines are reported apart.
"""

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from arena.core.items import Item, Kind
from arena.grading import grade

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


def share(hits: list[bool]) -> str:
    return f"{sum(hits)}/{len(hits)} = {100 * sum(hits) / max(len(hits), 1):.1f}%"


def report(title: str, hits: dict[int, bool], target: str) -> None:
    even, odd = ([hit for line, hit in hits.items() if line % 2 == half] for half in (0, 1))
    print(f"{title:38} {share(even + odd):20} even {share(even):18} odd {share(odd):18} {target}")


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


def report_growth() -> None:
    growth = {}
    for text in AWKWARD_TEXTS:
        short, long = (text * (length // len(text)) for length in (20_000, 200_000))
        growth[text] = min(map(seconds_to_grade, [long] * 2)) / min(map(seconds_to_grade, [short] * 3))
    worst = max(growth, key=growth.__getitem__)
    print(
        f"time for a reply 10 x as long: at worst {growth[worst]:.1f} x, on {worst!r} repeated (linear is 10)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--show", choices=SETS, help="print the disagreements of one set as JSON Lines")
    arguments = parser.parse_args()
    if arguments.show:
        for case in read_set(arguments.data, arguments.show):
            if case.label != case.ours:
                print(json.dumps(case._asdict(), ensure_ascii=False))
        return
    for name in SETS:
        cases = list(read_set(arguments.data, name))
        agreed = {case.line: case.label == case.ours for case in cases if case.label is not None}
        report(f"{name}: agrees", agreed, "target >= 99%" if name in SETS[:2] else "labelled by a regex")
        if invented := {case.line: case.ours is not None for case in cases if case.label is None}:
            report(f"{name}: answer where none", invented, "target <= 10%" if name == SETS[0] else "")
    report_growth()


if __name__ == "__main__":
    main()
