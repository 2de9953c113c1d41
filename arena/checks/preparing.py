"""Fits a recipe to a file: infers what is not said, and refuses what cannot work."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from arena.checks.base import Check, Context, quoted
from arena.checks.binding import blaming, kind_of
from arena.checks.cautions import cautions
from arena.checks.families.answer import Answer
from arena.checks.families.judged import Score
from arena.checks.filling import fillable_texts
from arena.checks.recipe import MAX_CHECKS, Recipe, with_key
from arena.checks.settings import BadSetting
from arena.checks.table import CHECKS, check_named
from arena.checks.task import Facts, Task
from arena.core.errors import InvalidInput
from arena.core.items import Item
from arena.grading.placeholders import refuse_unknown
from arena.grading.prompts import PLACEHOLDERS, check_template

MAX_SYSTEM_LENGTH = 50_000
# What an exam gets, and what every dataset had before there were recipes.
EXAM = Recipe(checks=({"type": Answer.type},))
# Braces are part of these values' own language.
_BRACED_VALUES = ("regex", "is-json", "contains-json", "fields", "instructions", "tool-calls", "tests")


class Prepared(NamedTuple):
    task: Task
    # Another way to read a file of open prompts.
    suggestion: dict[str, Any] | None
    warnings: list[str]


def prepare(
    given: Recipe,
    items: Sequence[Item],
    aliases: Mapping[str, str],
    keys: Mapping[int, Sequence[str]] | None = None,
) -> Prepared:
    """`aliases` has the file's names for an item's parts, and `keys` the mended keys. Raises InvalidInput."""
    columns = list({name: None for item in items for name in item.columns})
    if given.answer and aliases.get(given.answer) == "answer":
        given = replace(given, answer=None)
    if given.answer and given.answer not in columns:
        offered = ", ".join(quoted(name, 30) for name in columns[:20]) or "none that is free"
        message = (
            f"The recipe's answer names the column {quoted(given.answer, 60)}, but the file has {offered}."
        )
        raise InvalidInput(message, field="recipe")
    if (
        len(columns) == 1
        and Task(given).needs_key
        and not any(item.answers or item.example for item in items)
    ):
        given = replace(given, answer=columns[0])
    items = [given.keyed(item) for item in items]
    for position, key in (keys or {}).items():
        items[position] = with_key(items[position], key)
    recipe = given if given.checks else replace(given, checks=_inferred(items, aliases))
    facts = Facts(columns, aliases, _row_checks(items))
    surveys = {kind.type: kind.survey(items) for kind in kinds_of(Task(recipe, facts))}
    task = Task(recipe, replace(facts, surveys={name: found for name, found in surveys.items() if found}))
    check_words(task)
    if recipe != EXAM or facts.row_checks:
        _check_rows(task, items)
        plain_calls = not any(item.follow_ups or task.tools(item) for item in items)
        task = replace(task, facts=replace(task.facts, plain_calls=plain_calls))
    suggestions = (kind.suggest(items, Context(aliases=aliases)) for kind in CHECKS.values())
    suggestion = None
    if task.subjective:
        checks = _named_by_columns(items)
        suggestion = {"checks": list(checks)} if checks else next(filter(None, suggestions), None)
    return Prepared(task, suggestion, cautions(task, items))


def kinds_of(task: Task) -> list[type[Check]]:
    """Every kind of check that some row has."""
    types = [*(spec["type"] for spec in task.recipe.checks), *task.facts.row_checks]
    return list(dict.fromkeys(map(check_named, types))) or [Score]


def needs_judge(task: Task) -> bool:
    kinds = kinds_of(task)
    return any(kind.judged for kind in kinds) or (task.recipe.unsure == "judge" and Answer in kinds)


def check_words(task: Task) -> None:
    """The placeholders of the system prompt, the template and the checks' values."""
    recipe, facts = task.recipe, task.facts
    if recipe.template:
        refuse_unknown(recipe.template, task.prompt_names, "template")
        asking = [name for name, part in facts.aliases.items() if part == "question"]
        # Where the question is only the first of several variables, as in promptfoo's tests, any will do.
        is_variable = any(name in facts.columns for name in asking)
        check_template(
            recipe.template, columns=task.prompt_names, asking=facts.columns if is_variable else asking
        )
    if recipe.system:
        if len(recipe.system) > MAX_SYSTEM_LENGTH:
            raise InvalidInput(
                f"A system prompt has at most {MAX_SYSTEM_LENGTH:,} characters.", field="system"
            )
        refuse_unknown(recipe.system, task.prompt_names, "system prompt")
    for spec in recipe.checks:
        for text in fillable_texts(spec) if kind_of(spec).type not in _BRACED_VALUES else ():
            refuse_unknown(text, task.value_names, f"value of the check {spec['type']}")


def aliases_of(roles: Mapping[str, Any]) -> dict[str, str]:
    """From the columns that a reader gave each role."""
    parts = {"prompt": "question", "example": "answer", "answer": "answer"} | {
        part: part for part in PLACEHOLDERS
    }
    return {
        column: parts[role] for role, column in roles.items() if role in parts and isinstance(column, str)
    }


def _named_by_columns(items: Sequence[Item]) -> tuple[dict[str, Any], ...]:
    return tuple({"type": kind.type} for kind in CHECKS.values() if kind.reads_columns(items))


def _inferred(items: Sequence[Item], aliases: Mapping[str, str]) -> tuple[dict[str, Any], ...]:
    keyed = [item for item in items if item.answers]
    # A file that calls its rows prompts stays open prompts, and is only offered the check.
    if not keyed and "question" in (aliases.get("question"), aliases.get("text")):
        return _named_by_columns(items)
    if not keyed or all(item.checks and item.example for item in keyed):
        return ()
    context = Context(aliases=aliases)
    return ({"type": next((kind for kind in CHECKS.values() if kind.fits(keyed, context)), Answer).type},)


def _row_checks(items: Sequence[Item]) -> list[str]:
    types: dict[str, None] = {}
    for number, item in enumerate(items, 1):
        try:
            if len(item.checks) > MAX_CHECKS:
                raise InvalidInput(f"A row has at most {MAX_CHECKS} checks.", field="recipe")
            types |= {kind_of(spec).type: None for spec in item.checks}
        except InvalidInput as error:
            raise _in_row(error, number, item) from None
    return list(types)


def _check_rows(task: Task, items: Sequence[Item]) -> None:
    for number, item in enumerate(items, 1):
        try:
            for bound in task.checks(item):
                with blaming(bound.type):
                    if bound.check.needs_key and not item.answers:
                        raise BadSetting(
                            "is absent or not enough, and the row has no answer. Give a value, "
                            "or name the answers' column under the recipe's key answer"
                        )
                    bound.check.inspect(item)
            task.prompt(item)
        except InvalidInput as error:
            raise _in_row(error, number, item) from None


def _in_row(error: InvalidInput, number: int, item: Item) -> InvalidInput:
    where = f"See item {number:,}, {quoted(' '.join(item.question[:100].split()), 40)}."
    return InvalidInput(f"{error.message} {where}", field=next(iter(error.fields), "recipe"))
