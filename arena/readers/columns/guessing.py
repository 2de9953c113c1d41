"""Whether a column that nothing calls the answer may be taken for it."""

import re
from collections.abc import Iterator
from typing import Any

from arena.core.notices import Notice
from arena.readers.columns import names
from arena.readers.columns.candidates import LIKE_AN_ANSWER
from arena.readers.table import Table, Unclear, quoted

# The last word of a name that tells whose a row is, or when or where it was made.
_OF_THE_RECORD = re.compile(
    r"(?:\b(?:id|ref|name|customer|client|user(?:name)?|author|agent|owner|sender|assignee|reporter|annotator"
    r"|by|at|e?mail|phone|url|link|date|time(?:stamp)?|created|updated)|客户|用户|姓名|作者|号|日期|时间)$"
)
_WORD_BREAK = re.compile(r"_|(?<=[a-z])(?=[A-Z])")
_SERIAL = re.compile(r"[A-Za-z]{1,10}[-_#]\d{1,12}|[\da-f-]{24,36}")
# Known names that are no part of an item, but may be what a team wants predicted.
_ALSO_LABELS = ("type", "tags", "level", "score")
_LONGEST_LABEL = 60
# In fewer rows, even labels need not repeat.
_FEWEST_TELLING = 8


def doubts_about_guess(table: Table, column: str, question: str, known: list[str]) -> Iterator[Notice]:
    """`known` are the columns that are neither asked nor unknown. Refuses where one of them is likelier."""
    if LIKE_AN_ANSWER.search(column.lower()):
        return
    values = table.values(column)
    if any(isinstance(value, dict) or str(value).startswith("{") for value in values):
        return
    rival = next((name for name in known if _may_be_labels(name, table.values(name))), None)
    is_of_record = are_serials(values) or _OF_THE_RECORD.search(_WORD_BREAK.sub(" ", column).lower().strip())
    # Questions have a subject and an answer each. Plain texts are more often sorted into a few classes.
    asks = names.role_name(question) == "question"
    if rival and (is_of_record or not (asks or _may_be_classes(values))):
        raise Unclear(
            f"No column is named as the answer. {quoted(column)} does not look like one, "
            f"and {quoted(rival)} may hold labels.",
            field="columns",
            remedies=[
                {"columns": roles} for roles in ({"answer": rival}, {"answer": column}, {"prompt": question})
            ],
        )
    if rival or is_of_record or not (asks or _may_be_classes(values)):
        yield doubtful_answer(column)


def doubtful_answer(column: str) -> Notice:
    return Notice(
        "doubtful-answer",
        "The answers were read from {column}, which may hold something else. "
        "If it does, name the answer's column, or the prompt's, in the columns option.",
        column=quoted(column),
    )


def are_serials(values: list[Any]) -> bool:
    """As in T-1041, or a UUID."""
    texts = list(map(str, values))
    return len(set(texts)) == len(texts) > 1 and all(map(_SERIAL.fullmatch, texts))


def _may_be_labels(name: str, values: list[Any]) -> bool:
    is_called_so = names.role_name(name) == "subject" or names.plain(name) in _ALSO_LABELS
    texts = list(map(str, values))
    is_short = bool(texts) and max(map(len, texts)) <= _LONGEST_LABEL
    return is_called_so and is_short and (len(set(texts)) < len(texts) or len(texts) < _FEWEST_TELLING)


def _may_be_classes(values: list[Any]) -> bool:
    """A fifth of the values have stood in an earlier row, or they are too few to tell."""
    return len(values) < _FEWEST_TELLING or 5 * len(set(map(str, values))) <= 4 * len(values)
