"""Pure functions that turn an item into a prompt, and a reply into an outcome."""

from arena.grading.grades import Grade
from arena.grading.outcomes import grade
from arena.grading.prompts import build_prompt, check_template, default_template

__all__ = ["Grade", "build_prompt", "check_template", "default_template", "grade"]
