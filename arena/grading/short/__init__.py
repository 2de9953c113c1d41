"""Grades a short answer. Each key is compared as a literal, a quantity, a formula or a phrase.

A date or a time is also sought in its other forms.
"""

from collections.abc import Iterator

from arena.core.items import Item
from arena.grading.grades import Grade, graded
from arena.grading.moments import as_moment
from arena.grading.money import is_other_currency
from arena.grading.reply import Reply
from arena.grading.short.formulas import grade_formula, is_formula
from arena.grading.short.literals import as_literal, grade_literal
from arena.grading.short.phrases import grade_moment, grade_phrase
from arena.grading.short.quantities import as_quantity, grade_quantity
from arena.grading.short.reading import Reading
from arena.grading.text import plain_text


def grade_short(item: Item, reply: Reply) -> Grade | None:
    """The best grade against any of the accepted answers."""
    reading, best = Reading(item, reply), None
    for result in (result for key in item.answers for result in _grades(key, reading) if result):
        if result.outcome == "correct":
            return result
        if not best or result.unsure > best.unsure:
            best = result
    return best


def _grades(written: str, reading: Reading) -> Iterator[Grade | None]:
    """Some keys can be taken in two ways: `[0, 1]` as a list or an interval, `2,5` as a number or a list."""
    key = plain_text(written)
    if moment := as_moment(key):
        yield grade_moment(moment, reading)
    if literal := as_literal(written.strip()):
        yield (exact := grade_literal(literal, key, reading))
        if is_formula(key) and not (literal.has_text or exact):
            yield grade_formula(key, reading)
    elif quantity := as_quantity(key, reading.question):
        result = grade_quantity(quantity, key, reading)
        if result and result.answer and is_other_currency(result.answer, reading.reply.raw, written):
            result = graded(False, result.answer) if result.outcome == "correct" else result
        yield result
        if "," in key and quantity.number.value.denominator > 1 and is_formula(key):
            yield grade_formula(key, reading)
    else:
        yield grade_formula(key, reading) if is_formula(key) else grade_phrase(key, reading)
