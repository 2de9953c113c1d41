"""Tells whether a column of numbers counts from 0, counts from 1, or holds the dataset's ids."""

from collections.abc import Sequence

from arena.readers.replies.contents import Row, named, plain, refusal
from arena.readers.replies.evidence import Evidence
from arena.readers.table import quoted

# The names of a column of positions, each with the first item's number. The last may be mistaken.
POSITIONS = {"position_from_0": 0, "position_from_1": 1, "position": 0}
# With fewer replies a run is incomplete and sets no cell, so `position` is taken at its word.
_NEARLY_WHOLE = 0.9


def counted(first: int, size: int) -> list[str]:
    return list(map(str, range(first, first + size)))


def settled(
    rows: Sequence[Row], column: str, values: list[str], evidence: Evidence, *, is_own: bool, is_checked: bool
) -> list[str]:
    """What stands for each item in `column`: the `values` that it was taken to hold, or numbers from 1.

    With `is_own` the dataset has a column of that name, and with `is_checked` the questions are compared too.
    """
    if named([column], ["position_from_0", "position_from_1"]):
        return values
    cells, from_one = [plain(row.get(column)) for row in rows], counted(1, len(values))
    taken, shifted = _places(cells, values), _places(cells, from_one)
    if None in shifted or taken == shifted:
        return values
    support, rival = evidence.support(taken, column), evidence.support(shifted, column)
    if support != rival:
        return values if support > rival else from_one
    # The first two are refused later, by the row that does not fit.
    if None in taken or (is_checked and not support) or not _may_be_a_count(column, cells, values, is_own):
        return values
    is_from_zero = values == counted(0, len(values))
    other, name = ("from 0", "position_from_0") if is_from_zero else ("by the dataset's ids", "like those")
    raise refusal(
        f"The column {quoted(column)} may number the rows from 1 or {other}, and nothing in the file tells "
        f"which. Name it position_from_1 or {name}."
    )


def _may_be_a_count(column: str, cells: list[str], values: list[str], is_own: bool) -> bool:
    """Under the dataset's own name, numbers are its ids, unless they run 1, 2, 3… where those start at 0."""
    if named([column], ["position"]):
        return len(cells) >= _NEARLY_WHOLE * len(values)
    runs_from_one = set(cells) == set(counted(1, len(cells)))
    if values == counted(0, len(values)):
        return runs_from_one or not is_own
    return not is_own and cells == counted(1, len(cells))


def _places(cells: list[str], values: list[str]) -> list[int | None]:
    places = {value: at for at, value in enumerate(values)}
    return [places.get(cell) for cell in cells]
