"""How many calls a run would make, counted before it makes any."""

import math
from dataclasses import dataclass

from arena.checks.preparing import needs_judge
from arena.runs.models import Run
from arena.runs.selection import chunks, run_positions
from arena.runs.steps.questions import Questions
from arena.runs.steps.reusing import StoredReplies


@dataclass
class Workload:
    template: str
    calls: int = 0
    # At most: only an unsure answer may go to the judge.
    judge_calls: int = 0
    reused: int = 0
    needs_tools: bool = False


def measure(run: Run) -> Workload:
    """It builds every prompt that could be too long, so that this is found out before anything is spent."""
    questions, positions = Questions(run), run_positions(run)
    task = questions.task
    workload = Workload(task.template(questions.at(positions[:1])[0].item))
    # The recipe's own prompts were built when it was saved.
    has_own_prompts = run.custom_system or run.custom_template or run.shots
    if task.facts.plain_calls and not (has_own_prompts or run.reuse or needs_judge(task)):
        workload.calls = len(positions) * run.repeats
        return workload
    stored = StoredReplies(run) if run.reuse else None
    for chunk in chunks(positions):
        slots = [(question, repeat) for question in questions.at(chunk) for repeat in range(run.repeats)]
        for (question, _), source in zip(
            slots, stored.sources(slots) if stored else [None] * len(slots), strict=True
        ):
            workload.reused += source is not None
            workload.calls += 0 if source else 1 + len(question.item.follow_ups)
            workload.judge_calls += task.judge_calls(question.item)
            workload.needs_tools |= bool(question.tools) and not source
    return workload


def calls_for(run: Run, replies: int) -> int:
    """About how many calls to the model so many of the run's replies need."""
    workload = measure(run)
    return math.ceil(replies * workload.calls / max(run.total - workload.reused, 1))


def judge_calls_for(run: Run, replies: int) -> int:
    """About how many calls to the judge so many of the run's replies need."""
    return math.ceil(replies * measure(run).judge_calls / run.total)
