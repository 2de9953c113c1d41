"""Recipes and checks: from a row to its prompt, and from a reply to verdicts. See docs/recipes.md."""

from arena.checks.marking import Marker, Marks
from arena.checks.preparing import prepare
from arena.checks.recipe import Recipe
from arena.checks.table import CHECKS, describe_checks
from arena.checks.task import Facts, Task
from arena.checks.verdict import Case, Services, Verdict

__all__ = [
    "CHECKS",
    "Case",
    "Facts",
    "Marker",
    "Marks",
    "Recipe",
    "Services",
    "Task",
    "Verdict",
    "describe_checks",
    "prepare",
]
