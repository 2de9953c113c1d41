"""Warnings that need an upload's recipe: copies of a question, and keys that fail their own check."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from arena.checks import Case, Services, Task
from arena.checks.base import quoted
from arena.checks.verdict import NotCarriedOut, Postponed
from arena.core.items import Item
from arena.core.notices import Notice

# Keys are tried in a random order, so those that there is time for stand for the rest.
_KEY_SECONDS = 5
# Published benchmarks have a few, which move no score.
_HARMLESS_COPIES = 0.05


def doubts(task: Task, items: Sequence[Item]) -> list[str]:
    keyed = [task.recipe.keyed(item) for item in items]
    return [*_copies(task, keyed), *_failing_keys(task, keyed)]


def _copies(task: Task, items: list[Item]) -> Iterator[Notice]:
    openings = [hash("".join(item.question.split())) for item in items]
    counts = Counter(openings)
    alike: dict[tuple[int, str], list[Item]] = defaultdict(list)
    for item, opening in zip(items, openings, strict=True):
        if counts[opening] > 1:
            alike[task.cluster(replace(item, passage="")), item.passage].append(item)
    groups = [group for group in alike.values() if len(group) > 1]
    if (copies := sum(len(group) - 1 for group in groups)) < _HARMLESS_COPIES * len(items):
        return
    yield Notice(
        "copied-questions",
        "Copies of an earlier question: {n:,} of {total:,} rows, such as {question}. "
        "They are asked and scored, but do not narrow the error bar.",
        n=copies,
        total=len(items),
        question=_shown(groups[0][0]),
    )
    if split := [
        group for group in groups if not set.intersection(*map(_accepted, group)) and group[0].answers
    ]:
        yield Notice(
            "copies-disagree",
            "Questions whose copies have different answers: {n:,}, such as {question}.",
            n=len(split),
            question=_shown(split[0][0]),
        )


def _accepted(item: Item) -> set[object]:
    if item.choices:
        return {frozenset(item.choices[ord(letter) - ord("A")] for letter in item.answers)}
    return set(item.answers)


def _failing_keys(task: Task, items: list[Item]) -> Iterator[Notice]:
    """Each key goes through its row's checks, as a model that obeys the prompt would write it."""
    rows: dict[object, list[int]] = defaultdict(list)
    for at, item in enumerate(() if task.subjective else items):
        if item.answers:
            rows[at if item.checks else (item.answers, len(item.choices))].append(at)
    groups = list(rows.values())
    Random(0).shuffle(groups)
    deadline = time.monotonic() + _KEY_SECONDS
    tried, failed = 0, []
    for group in groups:
        tried += len(group)
        if reason := _fault(task, items[group[0]]):
            failed.append((group[0], len(group), reason))
        if time.monotonic() > deadline:
            break
    if failed:
        at, _, reason = min(failed)
        yield Notice(
            "keys-fail",
            "{n:,} of the {total:,} answers tried fail their own check, so a right reply may be marked "
            "wrong. See item {item:,}, whose answer is {answer}: {reason}",
            n=sum(count for _, count, _ in failed),
            total=tried,
            item=at + 1,
            answer=quoted(items[at].answers[0], 60),
            reason=reason,
        )


def _fault(task: Task, item: Item) -> str | None:
    case = Case(item, [task.model_answer(item) or item.answers[0]])
    for bound in task.checks(item):
        if bound.check.needs_key and not (bound.negated or bound.check.judged or bound.check.waits):
            with suppress(NotCarriedOut, Postponed, RecursionError):
                if (verdict := bound.check.verdict(case, Services())).passed is False:
                    return verdict.reason
    return None


def _shown(item: Item) -> str:
    return quoted(" ".join(item.question[:200].split()), 60)
