"""Warnings of a recipe that works, but probably not as its author meant."""

from collections.abc import Iterator, Sequence

from arena.checks.base import Check, Context
from arena.checks.families.answer import Answer
from arena.checks.families.fields import Fields
from arena.checks.filling import fillable_texts
from arena.checks.table import check_named
from arena.checks.task import Task
from arena.core.items import Item
from arena.core.notices import Notice
from arena.grading.placeholders import near_misses, placeholders

_SHOWN_MISSES = 5


def cautions(task: Task, items: Sequence[Item]) -> list[str]:
    return [
        *_unused(task, items),
        *_odd_answers(task, items),
        *_misspelt_placeholders(task),
        *_slips(task, items),
    ]


def _slips(task: Task, items: Sequence[Item]) -> Iterator[Notice]:
    types = [*(spec["type"] for spec in task.recipe.checks), *task.facts.row_checks]
    for kind in dict.fromkeys(map(check_named, types)):
        yield from kind.cautions(_uses(kind, task, items))


def _uses(kind: type[Check], task: Task, items: Sequence[Item]) -> Iterator[tuple[Check, Item]]:
    return ((each.check, item) for item in items for each in task.checks(item) if type(each.check) is kind)


def _unused(task: Task, items: Sequence[Item]) -> Iterator[Notice]:
    if bare := 0 if task.recipe.checks or task.subjective else sum(not item.checks for item in items):
        yield Notice(
            "rows-without-checks",
            "{n:,} of {total:,} rows have no check. They are asked, and left out of the score.",
            n=bare,
            total=len(items),
        )
    if task.recipe.rubric and not task.subjective:
        yield Notice(
            "rubric-unused",
            "The rubric is for open prompts, and is not used. Add an llm-rubric check instead.",
        )
    has_keys = any(item.answers and not item.example for item in items)
    if has_keys and task.recipe.checks and not task.facts.row_checks and not _reads_keys(task, items):
        yield Notice(
            "answers-unused",
            "No check compares a reply with the file's answers, so a wrong answer can pass. "
            "Add a check such as answer, label or fields.",
        )


def _reads_keys(task: Task, items: Sequence[Item]) -> bool:
    aliases = (name for name, part in task.facts.aliases.items() if part == "answer")
    names = ["answer", task.recipe.answer or "answer", *aliases]
    return task.needs_key or any(
        check_named(spec["type"]).reads_columns(items)
        or any(placeholders(text, names) for text in fillable_texts(spec))
        for spec in task.recipe.checks
    )


def _odd_answers(task: Task, items: Sequence[Item]) -> Iterator[Notice]:
    if task.recipe.checks != ({"type": Answer.type},):
        return
    context = Context()
    odd = [
        number for number, item in enumerate(items, 1) if not (item.answers and Fields.fits([item], context))
    ]
    if 0 < len(odd) < len(items) / 2:
        yield Notice(
            "not-all-objects",
            "Answers are not compared by field, since {n:,} of {total:,} are no JSON object with fields. "
            "See item {item:,}.",
            n=len(odd),
            total=len(items),
            item=odd[0],
        )


def _misspelt_placeholders(task: Task) -> Iterator[Notice]:
    words = [(text, task.prompt_names) for text in (task.recipe.system, task.recipe.template) if text]
    words += [(text, task.value_names) for spec in task.recipe.checks for text in fillable_texts(spec)]
    misses = {written: name for text, known in words for written, name in near_misses(text, known).items()}
    for written, name in list(misses.items())[:_SHOWN_MISSES]:
        yield Notice(
            "not-a-placeholder",
            "{written} is taken as text. To fill in each row's value, write {meant}.",
            written=written,
            meant=f"{{{name}}}",
        )
