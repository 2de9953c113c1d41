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
from benchmarks.coverage import add_coverage
from benchmarks.support.report import Report

# Each set's target for agreement. Those labelled by a regular expression or by a model have none.
SETS = {
    "mmlu_llama2": 99,
    "gsm8k_175b": 99,
    "math_qwen": 99,
    "crux_gpt4o": 99,
    "mmlu_pro_gemini": None,
    "gaokao_gpt4": None,
    "gaokao_blanks_gpt4": None,
}
# What plain containment of the key gets.
NATURAL_QUESTIONS = {"gpt4": 82, "fid": 89}
# The lines where the set's own grader rejects the key itself: `4:30 p.m.` eight times, and 10000 for 10,000.
LABEL_ERRORS = {"math_qwen": {*range(24, 32), 583}}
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
    "<think></think>",
    "seven days or ",
    "not seven, ",
    "Q: why?\n",
    '{"a":',
    "'",
)


class Case(NamedTuple):
    line: int
    label: str | bool | None
    ours: str | bool | None
    reply: str
    model: str = ""
    unsure: bool = False


def read_set(folder: Path, name: str) -> Iterator[Case]:
    with (folder / "replies" / f"{name}.jsonl").open(encoding="utf-8") as lines:
        for number, line in enumerate(lines):
            yield read_row(number, json.loads(line))


def read_row(number: int, row: dict[str, Any]) -> Case:
    if "correct" in row:
        answers = tuple(row.get("answers") or [row["answer"]])
        result = grade(Item(Kind.SHORT, row.get("question", ""), answers=answers), row["reply"])
        right = result.outcome == "correct"
        return Case(number, row["correct"], right, row["reply"], row.get("model", ""), result.unsure)
    # The Gaokao rows keep their options inside the question, and do not say whether several may be right.
    kind = Kind.SINGLE if "choices" in row else Kind.MULTIPLE
    item = Item(kind, "", tuple(row.get("choices", ("",) * 4)), ("A",))
    return Case(number, row["chosen"] or None, grade(item, row["reply"]).answer, row["reply"])


def add_share(report: Report, title: str, hits: list[bool], **target: float | None) -> None:
    if hits:
        report.figure(f"{title} ({sum(hits)} of {len(hits)})", 100 * sum(hits) / len(hits), "%", **target)


def add_set(report: Report, name: str, cases: list[Case]) -> None:
    target, errors = SETS[name], LABEL_ERRORS.get(name, set())
    labelled = [case for case in cases if case.label is not None]
    if errors:
        add_share(report, f"{name}: agrees with every label", [case.label == case.ours for case in labelled])
        name = f"{name}, less {len(errors)} wrong labels"
    agreed = [case.label == case.ours for case in labelled if case.line not in errors]
    add_share(report, f"{name}: agrees", agreed, at_least=target)
    invented = [case.ours is not None for case in cases if case.label is None]
    add_share(report, f"{name}: answer where none", invented, at_most=target and 10)


def add_natural_questions(report: Report, model: str, cases: list[Case]) -> None:
    name = f"nq_people, {model}"
    agreed = [case.label == case.ours for case in cases]
    add_share(report, f"{name}: agrees", agreed, at_least=NATURAL_QUESTIONS[model])
    undue = [bool(case.ours and not case.label) for case in cases]
    add_share(report, f"{name}: credited, rejected by people", undue, at_most=1)
    # The range of the warning about unsure replies.
    low = round(100 * sum(bool(case.ours) for case in cases) / len(cases), 1)
    high = round(100 * sum(bool(case.ours or case.unsure) for case in cases) / len(cases), 1)
    add_share(
        report, f"{name}: people's score", [bool(case.label) for case in cases], at_least=low, at_most=high
    )


def seconds_to_grade(reply: str) -> float:
    items = [
        Item(Kind.SINGLE, "", ("w", "x", "y", "z"), ("A",)),
        Item(Kind.MULTIPLE, "", ("w", "x", "y", "z"), ("A",)),
        Item(Kind.SHORT, "", answers=("7", "seven days", "Seven Sisters", "'7'")),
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
    parser.add_argument(
        "--show", choices=[*SETS, "nq_people"], help="print the disagreements of one set as JSON Lines"
    )
    arguments = parser.parse_args()
    if arguments.show:
        for case in read_set(arguments.data, arguments.show):
            if case.label != case.ours:
                print(json.dumps(case._asdict(), ensure_ascii=False))
        return 0
    report = Report("Reading replies; sets labelled by a regular expression or a model have no target")
    for name in SETS:
        add_set(report, name, list(read_set(arguments.data, name)))
    cases = list(read_set(arguments.data, "nq_people"))
    for model in NATURAL_QUESTIONS:
        add_natural_questions(report, model, [case for case in cases if case.model == model])
    add_coverage(report)
    add_growth(report)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
