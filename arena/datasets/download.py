"""A dataset's content on its way out: the file as it was uploaded, or lines of CSV."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Iterator

from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import NotFound
from arena.core.items import Item
from arena.datasets import content, storage
from arena.datasets.models import DatasetVersion

_NO_SUBJECT = "general"
_PAGE = 500
# The Vue client's CSV parser turns these into numbers, booleans and dates; it also drops backticks.
_NOT_READ_AS_TEXT = re.compile(r"true|false|[-+.\d][-+.:\dETZ]*", re.IGNORECASE)


def downloadable_version(user: User | None, dataset_id: int) -> DatasetVersion:
    if (version := content.current_version(content.visible_dataset(user, dataset_id))) is None:
        raise NotFound("Nothing has been uploaded to this dataset.")
    return version


def file_chunks(version: DatasetVersion) -> Iterator[bytes]:
    return storage.read_file(version.content_id)


def csv_lines(version: DatasetVersion) -> Iterator[str]:
    """Lines for a program to parse, with their ends. A plain CSV file of questions gives its own."""
    if version.subjective:
        return _lines(["Prompt", "subject"], map(_prompt_row, _items(version.id, version.size)))
    assumed = version.assumed
    is_plain = assumed.get("delimiter") == "," and assumed.get("encoding") == "utf-8"
    if is_plain and "files" not in assumed and not version.corrections:
        return _own_lines(version.content_id)
    header = ["question", "choices", "answer", "subject", "passage"]
    return _lines(header, map(_question_row, _items(version.id, version.size)))


def _own_lines(version_id: int) -> Iterator[str]:
    unfinished = ""
    for text in codecs.iterdecode(storage.read_file(version_id), "utf-8-sig"):
        *lines, unfinished = io.StringIO(unfinished + text, newline="")
        yield from lines
    yield unfinished


def _items(version_id: int, size: int) -> Iterator[Item]:
    for start in range(0, size, _PAGE):
        page = content.load_items(version_id, range(start, start + _PAGE))
        # A slow download holds no connection.
        db.session.commit()
        yield from page.values()


def _prompt_row(item: Item) -> list[str]:
    subject = f"`{item.subject}`" if _NOT_READ_AS_TEXT.fullmatch(item.subject) else item.subject
    return ["\n\n".join(filter(None, (item.passage, item.question))), subject or _NO_SUBJECT]


def _question_row(item: Item) -> list[str]:
    choices = json.dumps(item.choices, ensure_ascii=False) if item.choices else ""
    return [item.question, choices, content.shown_answer(item), item.subject, item.passage]


def _lines(header: list[str], rows: Iterable[list[str]]) -> Iterator[str]:
    yield ",".join(header) + "\n"
    for row in rows:
        text = io.StringIO(newline="")
        csv.writer(text, lineterminator="\n").writerow(row)
        text.seek(0)
        yield from text
