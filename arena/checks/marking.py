"""Carries out a row's checks on one reply, and says what they come to."""

import threading
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from arena.checks.binding import Bound
from arena.checks.families.judged import Score
from arena.checks.task import Task
from arena.checks.verdict import Case, NotCarriedOut, Overran, Postponed, Services, Verdict
from arena.core.items import Item

# A check that keeps running into its deadline is given up, so that it cannot hold a worker for days.
MAX_OVERRUNS = 10
MAX_OVERRUN_SHARE = 0.2

# A verdict as it is stored: `type`, `name`, and those of its fields that are not empty.
Record = dict[str, Any]
Outcome = Literal["correct", "wrong", "unparsed", "truncated", "answered", "unchecked"]
_WAITING = {"passed": None, "reason": "Not checked yet.", "pending": True}


class Marks(NamedTuple):
    outcome: Outcome
    records: list[Record]

    @property
    def pending(self) -> bool:
        return any(record.get("pending") for record in self.records)

    @property
    def unsure(self) -> bool:
        failing = [record for record in self.records if record["passed"] is False]
        return self.outcome == "wrong" and all(record.get("unsure") for record in failing)

    @property
    def answer(self) -> str | None:
        return next((record["answer"] for record in self.records if "answer" in record), None)

    @property
    def judged(self) -> Record | None:
        """The judge's lowest verdict, or for an open prompt the reason why there is none."""
        scored = [record for record in self.records if "score" in record]
        unscored = (record for record in self.records if record["type"] == Score.type and not self.pending)
        return min(scored, key=itemgetter("score")) if scored else next(unscored, None)


class Marker:
    """One run's. It is thread-safe."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._tries: Counter[str] = Counter()
        self._overruns: Counter[str] = Counter()
        self._lock = threading.Lock()

    def mark(
        self, case: Case, services: Services, earlier: Sequence[Mapping[str, Any]] | None = None
    ) -> Marks:
        """Of the `earlier` verdicts on this reply, those that were reached stand."""
        if case.truncated and not case.replies[0].strip() and not case.tool_calls:
            return Marks("truncated", self.missed(case.item))
        records = []
        for at, bound in enumerate(self.task.checks(case.item)):
            stands = earlier and (earlier[at]["passed"] is not None or "score" in earlier[at])
            records.append(
                dict(earlier[at]) if earlier and stands else self._carry_out(bound, case, services)
            )
        return Marks(self._outcome(records, case.truncated), records)

    def missed(self, item: Item) -> list[Record]:
        """The verdicts where there is no reply, which lower each check's share as they do the score."""
        checks = () if self.task.subjective else self.task.checks(item)
        return [_record(bound, bound.check.missed(item)) for bound in checks]

    def _carry_out(self, bound: Bound, case: Case, services: Services) -> Record:
        try:
            if bound.check.waits and not services.patient:
                raise Postponed
            verdict = self._within_patience(bound, case, services)
        except Postponed:
            return {"type": bound.type, "name": bound.name, **_WAITING}
        except NotCarriedOut as obstacle:
            return _record(bound, Verdict(None, str(obstacle), lost=obstacle.lost))
        except RecursionError:
            return _record(bound, Verdict(None, "The reply is nested too deeply to be checked."))
        if bound.negated and verdict.passed is not None and not (verdict.unread or verdict.unsure):
            score = None if verdict.score is None else 100 - verdict.score
            verdict = verdict._replace(passed=not verdict.passed, score=score)
        return _record(bound, verdict)

    def _within_patience(self, bound: Bound, case: Case, services: Services) -> Verdict:
        overruns = self._overruns[bound.name]
        if overruns >= max(MAX_OVERRUNS, MAX_OVERRUN_SHARE * (self._tries[bound.name] + 1)):
            raise NotCarriedOut(f"The check was given up, after it had run too long on {overruns:,} replies.")
        # With no lock, on which threads would queue for each check. A lost count hardly moves the share.
        self._tries[bound.name] += 1
        try:
            return bound.check.verdict(case, services)
        except Overran:
            with self._lock:
                self._overruns[bound.name] += 1
            raise

    def _outcome(self, records: list[Record], truncated: bool) -> Outcome:
        if self.task.subjective or not records or any(record.get("pending") for record in records):
            return "answered"
        if not (failing := [record for record in records if record["passed"] is False]):
            return "correct" if all(record["passed"] for record in records) else "unchecked"
        # Unless it had declared a wrong answer by then, a reply that was cut off might have gone on to pass.
        if truncated and not any("answer" in record for record in failing):
            return "truncated"
        return "unparsed" if any(record.get("unread") for record in failing) else "wrong"


def _record(bound: Bound, verdict: Verdict) -> Record:
    filled = {
        name: value for name, value in verdict._asdict().items() if value is not None and value is not False
    }
    # JSON in a reply can spell half of a surrogate pair, which no export could write.
    filled["reason"] = verdict.reason.encode(errors="replace").decode()
    if bound.negated:
        filled.pop("detail", None)
    return {"type": bound.type, "name": bound.name, "passed": verdict.passed, **filled}
