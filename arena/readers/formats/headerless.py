"""Rows of cells with no header that we know: read by position, or refused with the columns to name."""

import re
from collections import Counter
from collections.abc import Sequence

from arena.core.notices import Notice
from arena.readers.columns import names
from arena.readers.columns.candidates import likely_questions
from arena.readers.limits import check_width
from arena.readers.options import Columns
from arena.readers.table import NoQuestions, Place, Remedy, Unclear, listed

Row = tuple[Place, list[str]]

HEADER_SEARCH_ROWS = 30
_LETTER_KEY = re.compile(r"[A-Za-z]|[A-H]{2,8}")
_TITLE = re.compile(r"(?:[^\W\d][\w. -]{0,39})?")


def filled_width(cells: Sequence[str]) -> int:
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def find_headerless(rows: Sequence[Row]) -> int | None:
    """Where the rows begin, if they read: question, choices, the answer's letter."""
    sample = [cells[: filled_width(cells)] for _, cells in rows[:200]]
    start = next((index for index, cells in enumerate(sample) if len(cells) >= 4), None)
    if start is None or start >= HEADER_SEARCH_ROWS:
        return None
    keyed = [len(cells) >= 4 and bool(_LETTER_KEY.fullmatch(cells[-1].strip())) for cells in sample[start:]]
    first = sample[start]
    is_header = sum(bool(names.role_of(cell) or names.choice_mark(cell)) for cell in first) == len(first)
    lacks_its_answer = len(first) < len(rows[start][1]) and len(first) < max(map(len, sample))
    if is_header or sum(keyed) * 2 <= len(keyed):
        return None
    return start if keyed[0] or (lacks_its_answer and not any(map(names.role_of, first))) else None


def by_position(rows: list[Row], mapping: Columns) -> tuple[list[Row], list[str], dict[str, tuple[str, ...]]]:
    start = find_headerless(rows)
    body = rows[start or 0 :]
    width = Counter(filled_width(cells) for _, cells in body[:1000]).most_common(1)[0][0]
    if any(isinstance(number, int) for role in ("question", "prompt") for number in mapping.get(role, ())):
        width = Counter(len(cells) for _, cells in body[:1000]).most_common(1)[0][0]
        check_width(width)
        return body, [f"column {number}" for number in range(1, width + 1)], {}
    place, first = next((row for row in body[:HEADER_SEARCH_ROWS] if filled_width(row[1]) == width), body[0])
    if start is None:
        raise NoQuestions(
            f'No header names a "question" or "prompt" column: {place} reads {listed(first)}.',
            field="columns",
            remedies=_remedies(body, width, is_keyed=False),
        )
    check_width(width)
    if width < 4 or _has_other_columns([cells for _, cells in body if filled_width(cells) == width], width):
        raise Unclear(
            f"The file has no header, and it is not clear which of the {width} cells of {place} "
            f"are the question and its choices.",
            field="columns",
            remedies=_remedies(body, width, is_keyed=True),
        )
    columns = [f"column {number}" for number in range(1, width + 1)]
    roles = {"question": (columns[0],), "choices": tuple(columns[1:-1]), "answer": (columns[-1],)}
    return body, columns, roles


def _has_other_columns(rows: list[list[str]], width: int) -> bool:
    """Whether a headerless file seems to hold an id or a subject, which would pass for question or choice."""
    first, second, third = (sum(len(cells[at].strip()) for cells in rows) for at in range(3))
    if second > 2 * max(first, third, 5 * len(rows)) or all(cells[0].strip().isdigit() for cells in rows):
        return True
    asking = [sum(cells[at].rstrip().endswith(("?", "？")) for cells in rows) for at in range(3)]
    return not asking[0] and not asking[2] and asking[1] * 2 > len(rows)


def doubts_about_positions(body: list[Row], width: int) -> list[str]:
    keys = {cells[width - 1].strip().upper() for _, cells in body if len(cells) >= width}
    if width <= 6 or max("".join(filter(_LETTER_KEY.fullmatch, keys)), default="A") > "D":
        return []
    return [
        Notice(
            "fifth-choice",
            "With no header, column {n} was read as a choice, though it is never right. "
            "If it is something else, add a header.",
            n=width - 1,
        )
    ]


def _remedies(body: list[Row], width: int, *, is_keyed: bool) -> list[Remedy]:
    """Names the columns by the first row if that looks like a header, and else by their numbers."""
    rows = [cells[:width] for _, cells in body[:HEADER_SEARCH_ROWS] if len(cells) >= width]
    titles = [cell.strip() for cell in rows[0]]
    if not is_keyed and len(rows) > 1 and all(map(_TITLE.fullmatch, titles)):
        fields = {title: [row[at] for row in rows[1:]] for at, title in enumerate(titles) if title}
        return [{"columns": {"question": title}} for title in likely_questions(fields)]
    number = int(likely_questions({str(at + 1): [row[at] for row in rows] for at in range(width)})[0])
    if is_keyed:
        return [{"columns": {"question": number, "choices": list(range(number + 1, width)), "answer": width}}]
    answered = [{"columns": {"question": number, "answer": width}}] if number < width else []
    return [*answered, {"columns": {"prompt": number}}]
