"""Answers that lie in a second file of a zip, beside the questions."""

import csv
import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.notices import Notice
from arena.readers.cells import DECODER
from arena.readers.columns import names
from arena.readers.formats.archive import plain_path
from arena.readers.limits import MAX_ROWS, TooManyRows
from arena.readers.table import Place, Record, Table, Unusable, quoted

_WORD = r"(?:possible[_-]?)?(?:answers?(?:[_ -]?key)?|labels?|keys?|gold|solutions?|targets?|答案)"
_IN_THE_NAME = re.compile(rf"(?:^|[_. -]){_WORD}(?=$|[_. -])|答案", re.IGNORECASE)
_OF_QUESTIONS = re.compile(r"(?:^|[_. -])(?:questions?|inputs?)(?=$|[_. -])|题目|试题", re.IGNORECASE)
_ID = re.compile(r"(?:question|task|item|q|u)?(?:id|idx)|index|no|number|序号|编号|题号")
_NUMBERED = re.compile(r"(\d+)[.)、:]\s+(.+)")


def pair_up(questions: list[str], files: list[str]) -> dict[str, str]:
    """For each file of questions, the file that is named as its answers: "dev-labels.lst" for "dev.jsonl"."""
    asking = [name for name in questions if not is_of_answers(name)]
    by_stem = {_bare(name): name for name in asking}
    pairs = {}
    for name in filter(is_of_answers, files):
        folder, stem = _bare(name)
        if partner := by_stem.get((folder, stem)) or (asking[0] if len(asking) == 1 and not stem else None):
            pairs[partner] = name
    return pairs


def is_of_answers(name: str) -> bool:
    path = plain_path(name)
    return bool(_IN_THE_NAME.search(path.name) or _IN_THE_NAME.fullmatch(path.parent.name))


def _bare(name: str) -> tuple[PurePosixPath, str]:
    def without_words(part: str) -> str:
        return _OF_QUESTIONS.sub("", _IN_THE_NAME.sub("", part)).strip("_.- ").lower()

    path = plain_path(name)
    folder = path.parent if without_words(path.parent.name) else path.parent.parent
    return folder, without_words(path.stem)


def answers_in(text: str, name: str) -> list[Record] | None:
    """One record for each answer. None for a file that turns out to hold questions of its own."""
    if text.count("\n") > 2 * MAX_ROWS:
        raise TooManyRows
    try:
        records = _of_json(text) if ".json" in name.lower() else _of_lines(text, name)
    except (ValueError, RecursionError, csv.Error):
        return None
    roles = {names.role_name(key) for record in records[:20] for key in record}
    return records if roles & {"answer", "reference"} and roles.isdisjoint(names.ASKING) else None


def _of_json(text: str) -> list[Record]:
    try:
        values = DECODER.decode(text)
    except ValueError:
        values = [DECODER.decode(line) for line in text.split("\n") if line.strip()]
    if isinstance(values, dict) and not any(names.role_name(key) == "answer" for key in values):
        return [{"id": key, "answer": value} for key, value in values.items()]
    values = values if isinstance(values, list) else [values]
    return [value if isinstance(value, dict) else {"answer": value} for value in values]


def _of_lines(text: str, name: str) -> list[Record]:
    lines = text.rstrip().split("\n")
    if name.lower().endswith((".csv", ".tsv")):
        delimiter = max(",;\t", key=lines[0].count)
        rows = list(csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True))
        if not any(names.role_name(cell) not in ("", "bookkeeping") for cell in rows[0]):
            rows.insert(0, {1: ["answer"], 2: ["id", "answer"]}.get(len(rows[0]), []))
        return [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]
    numbered = [_NUMBERED.fullmatch(line.strip()) for line in lines]
    if all(match and match[1] == str(at) for at, match in enumerate(numbered, 1)):
        return [{"answer": match[2]} for match in numbered if match]
    return [{"answer": line} for line in lines]


def join(table: Table, answers: list[Record], name: str) -> Table:
    """By an id where both files have one, and else by order."""
    ours = [column for column in table.columns if _ID.fullmatch(names.plain(column))]
    theirs = [column for column in answers[0] if _ID.fullmatch(names.plain(column))]
    link = next(((column, column) for column in ours if column in theirs), None)
    link = link or (ours and theirs and (ours[0], theirs[0])) or None
    by_id = {str(answer.get(link[1])).strip(): answer for answer in answers} if link else {}
    if link and len(by_id) < len(answers):
        raise InvalidInput(f"{quoted(name)} gives two answers the same {quoted(link[1])}.")
    if not link and len(answers) != table.size:
        raise InvalidInput(
            f"There are {table.size:,} rows, but {len(answers):,} answers in {quoted(name)}. "
            'Give them the same number, or give both files a column "id".'
        )
    added = [
        key for key in dict.fromkeys(key for each in answers[:20] for key in each) if key not in table.filled
    ]
    if not any(names.role_name(key) in ("answer", "reference") for key in added):
        unused = Notice(
            "answers-twice", "It has answers of its own, so {file} is not used.", file=quoted(name)
        )
        table.warnings.append(unused)
        return table

    def joined(rows: list[tuple[Place, Record | Unusable]]) -> Iterator[tuple[Place, Record | Unusable]]:
        for at, (place, record) in enumerate(rows):
            if not isinstance(record, Unusable):
                answer: Any = by_id.get(str(record.get(link[0])).strip(), {}) if link else answers[at]
                record = {**record, **{key: answer.get(key) for key in added}}
            yield place, record

    # A row that cannot be read still has its line among the answers.
    rows = sorted(table.rows, key=lambda row: row[0])
    if not link and len(rows) != len(answers):
        raise InvalidInput(
            f"Some rows are empty, so the answers in {quoted(name)} cannot be matched by order."
        )
    table.rows = joined(rows)
    table.columns += [key for key in added if key not in table.columns]
    table.filled.update(added)
    table.assumed["answers_from"] = name
    return table
