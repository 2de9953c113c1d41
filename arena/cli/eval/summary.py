"""A run's score and summaries, as the terminal shows them."""

from collections.abc import Mapping, Sequence
from typing import Any

from arena.cli.output import note, print_table, print_wide_table, say, with_interval
from arena.core.excerpts import one_line
from arena.core.figures import cost, rounded
from arena.runs.models import Outcome, Run, Status
from arena.runs.scoring.repeats import wavering_questions

# With more labels a matrix cannot be read, and the commonest mistakes stand in for it.
MAX_MATRIX_LABELS = 12
SHOWN_MISTAKES = 15
SHOWN_WAVERING = 10
_LATENCY = "Half of the replies came within {latency_p50:.2f} s, and 95% within {latency_p95:.2f} s"
_SHARE = "passed (95% interval)"


def print_run(run: Run, *, subjects: bool = False) -> None:
    # A run that did not finish has a number too, but an outage would pass for a weak model.
    score = run.credit if run.status == Status.DONE else None
    heading = f"{run.llm.name} on {run.dataset.name}"
    if score is None:
        say(f"{heading}: no score, the run is {run.status}")
    elif run.interval:
        say(f"{heading}: {rounded(score)} (95% interval {' to '.join(map(rounded, run.interval))})")
    else:
        say(f"{heading}: {rounded(score)}")
    _print_counts(run)
    for remark in filter(None, (run.error, run.warning)):
        say(remark)
    if score is not None:
        _print_repeats(run, run.figures or {})
        _print_figures(run.figures or {})
    if subjects and score is not None:
        counted = "replies" if run.repeats > 1 else "questions"
        _print_shares(("subject", counted, "score (95% interval)"), "subject", run.subjects)
    note(f"Stored as run {run.id}. `arena serve` shows every reply, at /#/run/{run.id}")


def _print_counts(run: Run) -> None:
    counts = [f"{run.counts[outcome]:,} {outcome}" for outcome in Outcome if run.counts.get(outcome)]
    counts += [f"{run.total - run.completed:,} not asked"] * (run.completed < run.total)
    asked = f"{run.questions:,} question{'s' * (run.questions != 1)}"
    say(f"{asked}{f', {run.repeats} times each' * (run.repeats > 1)}: {', '.join(counts)}")
    if run.unsure:
        say(f"Of the wrong ones, the rules are unsure of {run.unsure:,}")
    if run.reuse:
        say(f"{run.reused:,} of {run.total:,} replies were reused")
    if run.input_tokens or run.output_tokens:
        at_least = "at least " * (run.cost_whole is False)
        price = "" if run.cost is None else f", at a cost of {at_least}{cost(run.cost)}"
        say(f"{run.input_tokens:,} tokens in and {run.output_tokens:,} out{price}")
    if run.figures and "latency_p50" in run.figures:
        say(_LATENCY.format_map(run.figures))
    if run.judge_name:
        say(f"Judged by {'itself' if run.self_judged else run.judge_name}: {run.judged:,} verdicts")
    elif run.subjective:
        say("No model is marked as the judge, so people must score these answers, on the pages.")


def _print_repeats(run: Run, figures: Mapping[str, Any]) -> None:
    if "pass_any" in figures:
        chances = ", ".join(f"pass@{row['k']} {rounded(row['credit'])}" for row in figures["pass_at_k"])
        once, always = rounded(figures["pass_any"]), rounded(figures["pass_all"])
        say(f"\n{once}% of the questions passed at least once, and {always}% every time; {chances}")
    if figures.get("wavering"):
        say(f"\nThe model wavers on {figures['wavering']:,} of them, and most on these:")
        rows = (
            (f"#{row['position'] + 1}", rounded(row["credit"]), one_line(row["item"].question, 70))
            for row in wavering_questions(run, 1, SHOWN_WAVERING).data
        )
        print_table(("", "score", "question"), rows)


def _print_figures(figures: Mapping[str, Any]) -> None:
    # A lone check's share is the score.
    if len(figures.get("checks", ())) > 1:
        _print_shares(("check", "replies", _SHARE), "name", figures["checks"])
    if "fields" in figures:
        _print_shares(("field", "replies", "right (95% interval)"), "field", figures["fields"])
    if "instructions" in figures:
        _print_instructions(figures["instructions"])
    if "tool_calls" in figures:
        _print_tool_calls(**figures["tool_calls"])
    if "tests" in figures:
        say(f"Code: {_counted(figures['tests'])}")
    if "labels" in figures:
        say(f"\nMacro F1: {rounded(figures['macro_f1'])}")
        rows = (
            (
                row["label"],
                f"{row['total']:,}",
                *(rounded(row[name]) for name in ("precision", "recall", "f1")),
            )
            for row in figures["labels"]
        )
        print_table(("label", "replies", "precision", "recall", "F1"), rows)
        _print_confusion(figures["confusion"])


def _print_instructions(found: Mapping[str, Any]) -> None:
    overall = [
        {"kind": f"{name}, {reading}ly", **found[f"{unit}_{reading}"]}
        for unit, name in (("prompt", "replies"), ("instruction", "instructions"))
        for reading in ("strict", "loose")
    ]
    _print_shares(("kind", "total", "followed (95% interval)"), "kind", [*overall, *found["kinds"]])


def _print_tool_calls(faults: Sequence[Mapping[str, Any]], tools: Sequence[Mapping[str, Any]]) -> None:
    if faults:
        say(f"Faults: {_counted({row['fault']: row['count'] for row in faults})}")
    if tools:
        named = [{**row, "tool": row["tool"] or "(none)"} for row in tools]
        _print_shares(("tool expected", "replies", _SHARE), "tool", named)


def _counted(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items() if count)


def _print_shares(headers: Sequence[str], key: str, shares: Sequence[Mapping[str, Any]]) -> None:
    say("")
    print_table(
        headers, ((row[key], row["total"], with_interval(row["credit"], row["interval"])) for row in shares)
    )


def _print_confusion(confusion: Mapping[str, Mapping[str, int]]) -> None:
    say("")
    if len(confusion) <= MAX_MATRIX_LABELS:
        rows = [
            (expected, *(f"{count:,}" for count in read.values())) for expected, read in confusion.items()
        ]
        print_wide_table(("expected \\ picked", *next(iter(confusion.values()))), rows)
        return
    mistakes = [
        (expected, picked, count)
        for expected, read in confusion.items()
        for picked, count in read.items()
        if count and picked != expected
    ]
    print_table(
        ("expected", "picked instead", "replies"), sorted(mistakes, key=lambda row: -row[2])[:SHOWN_MISTAKES]
    )
