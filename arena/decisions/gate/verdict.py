"""A run against its baseline, on the questions that they share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from arena.core.errors import InvalidInput
from arena.core.figures import rounded
from arena.core.items import Item
from arena.decisions.gate.baseline import Question, Scores
from arena.leaderboard.matching import fingerprint, matches
from arena.runs.models import Outcome
from arena.stats.clusters import Sample
from arena.stats.scores import Comparison


class Change(NamedTuple):
    now: Question
    before: Question


@dataclass(frozen=True)
class Verdict:
    failed: bool
    margin: float
    # The run's score less the baseline's.
    test: Comparison
    changes: list[Change]
    warnings: list[str]

    @property
    def worse(self) -> list[Change]:
        """The largest loss first."""
        lost = [change for change in self.changes if change.now.score < change.before.score]
        return sorted(lost, key=lambda change: change.now.score - change.before.score)

    @property
    def better(self) -> list[Change]:
        return [change for change in self.changes if change.now.score > change.before.score]

    @property
    def credits(self) -> tuple[float, float]:
        return fmean(now.score for now, _ in self.changes), fmean(before.score for _, before in self.changes)

    @property
    def sentence(self) -> str:
        difference, interval, p_value = self.test
        now, before = map(rounded, self.credits)
        figures = f"{now} against {before} on {len(self.changes):,} questions, {rounded(difference, '+z.1f')}"
        if interval and p_value is not None:
            low, high = (rounded(end, "+z.1f") for end in interval)
            figures += f" (95% interval {low} to {high}; p = {p_value:.2g})"
        beyond = f" by more than {self.margin:g} points" if self.margin else ""
        return f"{'Worse' if self.failed else 'Not shown to be worse'} than the baseline{beyond}: {figures}."


def describe(now: Question, before: Question | None = None) -> str:
    def result(question: Question) -> str:
        is_mark = question.outcome == Outcome.ANSWERED or question.score not in (0, 100)
        state = rounded(question.score) if is_mark else question.outcome
        return f"{state} ({question.answer})" if question.answer else state

    parts = (
        now.expected and f"expected {now.expected}",
        before and f"was {result(before)}",
        f"now {result(now)}",
        now.reason,
    )
    return "; ".join(filter(None, parts))


def check_baseline_fits(baseline: Scores, items: Iterable[Item], *, judged: bool) -> None:
    """For before any call is paid for."""
    if judged != (baseline.judge is not None):
        scorers = ("checks", "a judge") if judged else ("a judge", "checks")
        raise InvalidInput("The baseline was scored by {}, and this run would be by {}.".format(*scorers))
    known = {question.fingerprint.content for question in baseline.questions}
    if not any(fingerprint(item).content in known for item in items):
        raise InvalidInput(f"The baseline, of {baseline.dataset}, has none of this run's questions.")


def weigh(scores: Scores, baseline: Scores, margin: float) -> Verdict:
    prints = ([question.fingerprint for question in side.questions] for side in (scores, baseline))
    changes = [Change(scores.questions[now], baseline.questions[before]) for now, before in matches(*prints)]
    if not changes:
        raise InvalidInput("The run has a score for none of the baseline's questions.")
    judged = scores.judge is not None
    sample = Sample.of((now.cluster, now.score - before.score) for now, before in changes)
    test = sample.mean_test() if judged else sample.pass_test()
    warnings = list(_warnings(scores, baseline, len(changes)))
    return Verdict(sample.shows_loss(margin, judged=judged), margin, test, changes, warnings)


def _warnings(scores: Scores, baseline: Scores, paired: int) -> Iterator[str]:
    if new := len(scores.questions) - paired:
        yield f"Not compared: {new:,} of this run's questions, which are new or changed since the baseline."
    if gone := len(baseline.questions) - paired:
        yield f"Not compared: {gone:,} of the baseline's questions, which this run has no score for."
    if scores.judge != baseline.judge:
        yield f"The judge is {scores.judge}, and the baseline's was {baseline.judge}."
