"""What `arena eval` does for a CI job: the baseline, the gate, and the files that it leaves."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from arena.cli.options.common import OUTPUT_FILE, Command, margin_option, write_file
from arena.cli.output import note, say
from arena.core.errors import InvalidInput
from arena.core.figures import rounded
from arena.datasets.models import Dataset
from arena.decisions.gate.baseline import MAX_BASELINE_BYTES, Scores, read_baseline, scores_of, write_baseline
from arena.decisions.gate.junit import Case, question_cases, write_junit
from arena.decisions.gate.verdict import Verdict, check_baseline_fits, describe, weigh
from arena.leaderboard.marks import items_at
from arena.runs.models import Run, Status
from arena.runs.planning import Options
from arena.runs.selection import chosen_positions

_QUESTIONS_SHOWN = 20


def gate_options(command: Command) -> Command:
    baseline = click.Path(exists=True, dir_okay=False, path_type=Path)
    for option in (
        click.option("--junit", type=OUTPUT_FILE, help="Write the result there, as JUnit XML."),
        margin_option("The loss against --baseline, in points, that is allowed."),
        click.option(
            "--baseline", type=baseline, help="Exit with 1 if shown to be worse than this --output."
        ),
        click.option("--output", type=OUTPUT_FILE, help="Write each question's score there, as JSON."),
    ):
        command = option(command)
    return command


@dataclass(frozen=True)
class Gate:
    baseline: Scores | None
    margin: float
    min_score: float | None
    output: Path | None
    junit: Path | None
    replaces_baseline: bool

    @property
    def needs_score(self) -> bool:
        return bool(self.baseline or self.output or self.junit) or self.min_score is not None

    def check(self, dataset: Dataset, options: Options) -> None:
        if self.baseline:
            asked = items_at(
                dataset.version_id or 0, chosen_positions(dataset.content_size, options.limit, options.seed)
            )
            check_baseline_fits(self.baseline, asked, judged=dataset.subjective)

    def conclude(self, run: Run) -> Verdict | None:
        """Weigh the run against the baseline, and write the files that were asked for."""
        title = f"{run.llm.name} on {run.dataset.name}"
        if run.status != Status.DONE or run.credit is None:
            if self.junit:
                cause = run.error or f"The run is {run.status}, with no score."
                write_file(self.junit, write_junit(title, [Case("The run has a score", cause, "error")]))
            return None
        if not (self.baseline or self.output or self.junit):
            return None
        scores = scores_of(run)
        verdict = weigh(scores, self.baseline, self.margin) if self.baseline else None
        cases = list(self._cases(run.credit, verdict))
        if self.output and self.replaces_baseline and any(case.state for case in cases):
            note(f"{self.output} is left as it was, so that the next run meets the same baseline.")
        elif self.output:
            write_file(self.output, write_baseline(scores).encode())
        if self.junit:
            write_file(
                self.junit, write_junit(title, [*cases, *question_cases(scores, verdict, gated=bool(cases))])
            )
        return verdict

    def _cases(self, credit: float, verdict: Verdict | None) -> Iterator[Case]:
        if verdict:
            message = " ".join([verdict.sentence, *verdict.warnings])
            yield Case("No worse than the baseline", message, "failure" if verdict.failed else None)
        if self.min_score is not None:
            name, message = f"At least {self.min_score:g}", f"The score is {rounded(credit)}."
            yield Case(name, message, "failure" if credit < self.min_score else None)


def take_gate(options: dict[str, Any], min_score: float | None) -> Gate:
    """Removes the gate's options from those given."""
    path, margin, output, junit = (options.pop(name) for name in ("baseline", "margin", "output", "junit"))
    if margin is not None and path is None:
        raise InvalidInput("--margin needs --baseline.")
    baseline = None
    if path:
        with path.open("rb") as file:
            baseline = read_baseline(file.read(MAX_BASELINE_BYTES + 1))
    replaces = bool(path and output and output.exists() and output.samefile(path))
    return Gate(baseline, margin or 0, min_score, output, junit, replaces)


def print_verdict(verdict: Verdict) -> None:
    worse = verdict.worse
    say("\n".join(["", verdict.sentence, *verdict.warnings]))
    say(f"{len(worse):,} got worse and {len(verdict.better):,} better{':' if worse else '.'}")
    for now, before in worse[:_QUESTIONS_SHOWN]:
        say(f"  #{now.position + 1} {now.question}\n      {describe(now, before)}")
    if len(worse) > _QUESTIONS_SHOWN:
        say(f"  … and {len(worse) - _QUESTIONS_SHOWN:,} more, which --junit and --json list.")


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    worse = [
        {
            name: getattr(now, name)
            for name in ("position", "question", "expected", "answer", "score", "reason")
        }
        | {"baseline_answer": before.answer, "baseline_score": before.score}
        for now, before in verdict.worse
    ]
    return {
        "failed": verdict.failed,
        "margin": verdict.margin,
        "total": len(verdict.changes),
        **verdict.test._asdict(),
        "warnings": verdict.warnings,
        "worse": worse,
    }
