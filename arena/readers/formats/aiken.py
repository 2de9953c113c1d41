"""Moodle's Aiken format: a question, a line for each lettered option, and a line "ANSWER: B"."""

import re
from collections.abc import Iterator

from arena.readers.columns import names
from arena.readers.limits import Budget
from arena.readers.rows.choices import NO_CHOICES
from arena.readers.table import NO_ANSWER, Place, Record, Table, Unusable

_ANSWER = re.compile(
    r"^[ \t]*+(?:ANSWER|答案|正确答案)[ \t]*[:：][ \t]*+([A-Z](?:[, 、]*+[A-Z])*+|[A-Z][.)].*|)[ \t]*+$",
    re.I | re.M,
)
_OPTION = re.compile(r"^[ \t]*+([A-Z])[ \t]*[.)．）、][ \t]*", re.MULTILINE)
_SNIFF_CHARACTERS = 20_000


def is_aiken(text: str) -> bool:
    start = text[:_SNIFF_CHARACTERS]
    # A cell of a CSV file may hold just such a question.
    cells = re.split("[,;\t]", start.lstrip().partition("\n")[0])
    if not (answer := _ANSWER.search(start)) or any(map(_is_title, cells)):
        return False
    return "AB" in "".join(_OPTION.findall(start[: answer.start()]))


def _is_title(cell: str) -> bool:
    return names.role_name(cell) in names.ASKING and not cell.endswith("?")


def read_aiken(text: str, budget: Budget) -> Table:
    budget.spend(cells=text.count("\n"))
    columns = ["question", "choices", "answer"]
    return Table(
        columns, set(columns), sum(1 for _ in _ANSWER.finditer(text)), _rows(text), {"format": "aiken"}
    )


def _rows(text: str) -> Iterator[tuple[Place, Record | Unusable]]:
    start, line, number = 0, 1, 0
    for number, answer in enumerate(_ANSWER.finditer(text), 1):
        block = text[start : answer.start()]
        yield Place(number, line + block[: -len(block.lstrip())].count("\n")), _record(block, answer[1])
        start, line = answer.end(), line + block.count("\n")
    if text[start:].strip():
        yield Place(number + 1, line + 1), Unusable(NO_ANSWER)


def _record(block: str, answer: str) -> Record | Unusable:
    parts = _OPTION.split(block)
    letters = "".join(parts[1::2])
    # A question may itself begin like an option, as with "A. Smith wrote".
    first = letters.rfind("AB")
    if first < 0:
        return Unusable(NO_CHOICES)
    if letters.count("AB") > 1:
        return Unusable("it holds two questions; the first may lack its line ANSWER:")
    question = block[: list(_OPTION.finditer(block))[first].start()]
    choices = [
        {"label": label, "text": text}
        for label, text in zip(letters[first:], parts[2 + 2 * first :: 2], strict=True)
    ]
    return {"question": question, "choices": choices, "answer": answer}
