"""Compares a reply with a key that is a number, with or without a unit."""

import re

from arena.grading.grades import Grade, graded
from arena.grading.numeric import numbers_in
from arena.grading.short.formulas import grade_formula
from arena.grading.short.phrases import grade_phrase
from arena.grading.short.prose.words import content, words_of
from arena.grading.short.reading import Reading
from arena.grading.short.results import YEAR, Quantity, opening_quantity
from arena.grading.short.units import is_known, unit_after

_ASKS_WHEN = re.compile(
    r"\b(?:when (?:did|do|does|is|was|were|will)|wh(?:at|ich) year|date)\b|哪一?年|何时", re.I
)
# Version 3.10 is not 3.1.
_ASKS_FOR_A_VERSION = re.compile(r"\bwh(?:at|ich) (?:\w+ )?(?:version|release|section|clause)\b|版本", re.I)
_CALCULATES = re.compile(r"[=+*×]|\\[a-z]|\d - \d")
_EXPRESSION = re.compile(r"\\[a-z]|[\^√π]|\d!")


def as_quantity(key: str, question: str) -> Quantity | None:
    """The key, if it is a number and at most a unit: `7 (pears)`, but not `12 Angry Men` or `007`."""
    key = re.sub(r" ?\(([^\W\d][^\d()]+)\)$", r" \1", key.lstrip("£€¥").rstrip(".。, "))
    number = next(iter(numbers_in(key[:400])), None)
    is_version = "." in key and _ASKS_FOR_A_VERSION.search(question)
    if not number or number.start or re.match(r"0\d", key) or is_version:
        return None
    unit = unit_after(key, number.end, question)
    if unit != key[number.end :] or not (unit == unit.lower() or is_known(unit)):
        return None
    return Quantity(number, unit)


def grade_quantity(wanted: Quantity, key: str, reading: Reading) -> Grade | None:
    given = reading.quantity
    read = given and graded(given.equals(wanted, reading.question), given.text)
    if not given and any(map(_EXPRESSION.search, reading.statement.phrases)):
        # `2^{10}` is 1024. Any other expression is not known to be a number at all.
        worked_out = grade_formula(key, reading)
        if worked_out and worked_out.may_be_right:
            return worked_out
    text = reading.statement.text
    is_settled = read and (read.unsure or reading.statement.is_declared or text == read.answer)
    if is_settled or _CALCULATES.search(text):
        return read
    return _in_prose(wanted, key, reading, read) or read


def _in_prose(wanted: Quantity, key: str, reading: Reading, read: Grade | None) -> Grade | None:
    """Prose may give its figure first and others after, or a year in a date."""
    question = reading.question
    if YEAR.fullmatch(key) and _ASKS_WHEN.search(question):
        said = grade_phrase(key, reading)
        is_another_year = read and read.outcome == "wrong" and not (said and said.may_be_right)
        return None if is_another_year else said
    opening = opening_quantity(reading.statement.text, question)
    # In a sum, the first figure may be only a step.
    is_a_sum = any(not YEAR.fullmatch(number.text) for number in numbers_in(question))
    if read and read.outcome == "correct":
        is_aside = not is_a_sum and opening and _is_the_count(opening, reading)
        return graded(None, read.answer or "") if is_aside or reading.assertions.is_overruled(key) else None
    said = grade_phrase(key, reading)
    if said and said.outcome == "correct" and opening and opening.equals(wanted, question):
        return graded(None if is_a_sum else True, opening.text)
    return said if said and said.unsure and wanted.unit and not read else None


def _is_the_count(opening: Quantity, reading: Reading) -> bool:
    """Asked "How many seats?", "10 seats" answers, and a later figure of something else does not."""

    def counts_it(given: Quantity) -> bool:
        return bool(content(words_of(given.unit)) & reading.assertions.asked)

    last = reading.quantity
    return (
        last is not None and not last.number.matches(opening.number) and counts_it(opening) > counts_it(last)
    )
