"""Finds the tables in an upload, going by what the bytes are before what the name says."""

import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from arena.core.errors import InvalidInput
from arena.readers.decoding import decode
from arena.readers.formats import archive, grid
from arena.readers.formats.delimited import read_delimited
from arena.readers.formats.documents import read_json, read_yaml
from arena.readers.formats.parquet import read_parquet
from arena.readers.formats.workbook import read_sheets
from arena.readers.formats.workbook_survey import is_workbook
from arena.readers.limits import Budget, check_size
from arena.readers.options import Options
from arena.readers.table import NoQuestions, Table

_ACCEPTED = "CSV, TSV, JSON, JSON Lines, YAML, Parquet, xlsx, or a zip of these"
_JSON_LINES = (".jsonl", ".ndjson")
_YAML = (".yaml", ".yml")
_SUFFIXES = (".csv", ".tsv", ".json", ".xlsx", ".parquet", *_JSON_LINES, *_YAML)
_JSON_START = re.compile(r'\s*+(?:\{\s*+"|\[\s*+[\[{"])')
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file, or a workbook with a password",
    b"%PDF": "a PDF",
    b"Rar!\x1a": "a RAR archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"version https://git-lfs": "a Git LFS pointer, not the data itself",
}


@dataclass(frozen=True)
class Source:
    load: Callable[[], Table]
    # The file inside a zip, or the sheet among several. Empty where the upload is one table.
    name: str = ""
    subject: str = ""
    # A sheet of notes or a file of metadata may be passed over, with a warning.
    may_be_notes: bool = False


def find_sources(data: bytes, filename: str, options: Options, budget: Budget) -> Iterator[Source]:
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        budget.spend(size=len(data))
        yield Source(partial(_read_file, data, filename, options, budget))
        return
    check_size(len(data))
    opened = archive.open_zip(data, budget)
    if is_workbook(opened):
        yield from _sheets(data, opened, "", options, budget)
    elif not {"mimetype", "[Content_Types].xml"}.isdisjoint(opened.namelist()):
        raise InvalidInput(f"The file is an office document of another kind. Upload {_ACCEPTED}.")
    else:
        yield from _members(opened, options, budget)


def _members(opened: zipfile.ZipFile, options: Options, budget: Budget) -> Iterator[Source]:
    named = [(archive.member_name(member), member) for member in opened.infolist()]
    for name, member in sorted(named, key=lambda pair: pair[0]):
        suffix = archive.plain_path(name).suffix.lower()
        if not name or name.endswith("/") or archive.is_litter(name):
            continue
        if suffix not in _SUFFIXES:
            yield Source(_refuse_member, name, may_be_notes=True)
            continue
        data = archive.unpack(opened, member)
        if suffix == ".xlsx":
            try:
                yield from _sheets(data, archive.open_zip(data, budget), name, options, budget)
            except InvalidInput as error:
                raise InvalidInput(f"{name}: {error.message}") from None
        else:
            load = partial(_read_file, data, name, options, budget)
            yield Source(
                load, name, archive.subject_of(name), suffix in (".json", *_YAML) or not data.strip()
            )


def _refuse_member() -> Table:
    raise NoQuestions("It is not a CSV, TSV, JSON, JSON Lines, YAML, Parquet or xlsx file.")


def _sheets(
    data: bytes, opened: zipfile.ZipFile, name: str, options: Options, budget: Budget
) -> Iterator[Source]:
    def load(rows: list[grid.Row]) -> Table:
        table = grid.to_table(rows, options, can_shift=False)
        table.assumed = {"format": "xlsx"} | table.assumed
        return table

    sheets = list(read_sheets(data, opened, budget))
    if len(sheets) <= 1:
        yield Source(partial(load, sheets[0][1] if sheets else []), name, archive.subject_of(name))
        return
    for sheet, rows in sheets:
        is_unnamed = re.fullmatch(r"(?:sheet|工作表) ?\d*", sheet, re.IGNORECASE)
        subject = archive.subject_of(name) if is_unnamed else sheet.strip()
        yield Source(partial(load, rows), f"{name} sheet {sheet}".lstrip(), subject, may_be_notes=True)


def _read_file(data: bytes, filename: str, options: Options, budget: Budget) -> Table:
    if data.startswith(b"\x1f\x8b"):
        data = archive.gunzip(data, budget)
    if data.startswith(b"PAR1\x15") or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        return read_parquet(data, options, budget)
    for magic, description in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InvalidInput(f"The file is {description}. Upload {_ACCEPTED}.")
    text, encoding = decode(data, options.encoding)
    if not text or text.isspace():
        raise NoQuestions("The file is empty.")
    if text.count("\0", 0, 1000) > 10:
        raise InvalidInput(f"The file is not text. Upload {_ACCEPTED}.")
    suffix = archive.plain_path(filename).suffix.lower()
    if suffix in _YAML:
        table = read_yaml(text, options, budget)
    elif _JSON_START.match(text) or suffix in (".json", *_JSON_LINES):
        table = read_json(text, options, budget, by_line=suffix in _JSON_LINES)
    else:
        table = read_delimited(text, options, budget)
    table.assumed["encoding"] = encoding
    return table
