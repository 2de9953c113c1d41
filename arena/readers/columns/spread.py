"""Finds choices that have a column each."""

from collections import defaultdict

from arena.core.items import LETTERS
from arena.readers.columns import names
from arena.readers.table import Unclear, listed, quoted


def choice_columns(columns: list[str]) -> tuple[str, ...]:
    marked: dict[str, list[str]] = defaultdict(list)
    for column in columns:
        if mark := names.choice_mark(column):
            marked[str(int(mark)) if mark.isdecimal() else mark].append(column)
    numbers = [str(number) for number in range(0 if "0" in marked else 1, 100)]
    for marks in (list(LETTERS.lower()), numbers):
        count = next((at for at, mark in enumerate(marks) if mark not in marked), len(marks))
        # A lone far letter, such as "Q" or "N", is not a choice that follows a gap.
        later = [marked[mark][0] for mark in marks[count : count + 3] if mark in marked]
        if later and count + len(later) >= 2:
            raise Unclear(
                f"The choice column {quoted(later[0])} has no choice {marks[count].upper()} before it.",
                field="columns",
                remedies=[
                    {"columns": {"choices": [marked[mark][0] for mark in marks if mark in marked]}},
                    {"columns": {"choices": None}},
                ],
            )
        if count < 2:
            continue
        if twins := next((marked[mark] for mark in marks[:count] if len(marked[mark]) > 1), None):
            raise Unclear(
                f"The columns {listed(twins)} name the same choice.",
                field="columns",
                remedies=[
                    {"columns": {"choices": [marked[mark][at] for mark in marks[:count]]}} for at in (0, -1)
                ],
            )
        return tuple(marked[mark][0] for mark in marks[:count])
    return ()
