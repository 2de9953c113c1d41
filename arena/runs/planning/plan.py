"""What is asked for, and what would be done about it."""

from dataclasses import dataclass, field
from typing import Any

from arena.llms.models import LLM
from arena.runs.models import Run

Pair = tuple[int, int]


@dataclass(frozen=True)
class Options:
    template: str | None = None
    examples_dataset_id: int | None = None
    shots: int | None = None
    limit: int | None = None
    seed: int = 0
    repeats: int = 1
    reuse: bool = False
    # For a trial, in place of the dataset's own.
    recipe: dict[str, Any] | None = None
    # The replies will be given, and the model is not asked.
    imported: bool = False


@dataclass(frozen=True)
class Skipped:
    llm_id: int
    dataset_id: int
    reason: str


@dataclass(frozen=True)
class Planned:
    """`run` is not stored yet."""

    run: Run
    llm: LLM
    judge: LLM | None
    calls: int
    judge_calls: int
    reused: int

    @property
    def seconds(self) -> float | None:
        """The least time that the models' `api_RPM` allows; None where neither has one."""
        work = ((self.llm, self.calls), (self.judge, self.judge_calls))
        waits = [60 * calls / llm.api_rpm for llm, calls in work if llm and llm.api_rpm]
        return sum(waits) if waits else None


@dataclass
class Plan:
    runs: list[Planned] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def calls(self) -> int:
        return sum(planned.calls + planned.judge_calls for planned in self.runs)

    @property
    def seconds(self) -> float | None:
        """Models work side by side, and one model's runs share its limit."""
        by_model: dict[int, float] = {}
        for planned in self.runs:
            if planned.seconds is not None:
                shared = planned.llm.endpoint_id
                by_model[shared] = by_model.get(shared, 0) + planned.seconds
        return max(by_model.values(), default=None)
