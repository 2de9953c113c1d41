"""Finds the tables in an upload: the file itself, its sheets, or the files of a zip."""

import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from arena.core.errors import InvalidInput
from arena.readers.decoding import decode
from arena.readers.formats import answer_files, archive, grid
from arena.readers.formats.files import ACCEPTED, JSON_LINES, YAML, not_accepted, read_file
from arena.readers.formats.workbook import read_sheets
from arena.readers.formats.workbook_survey import is_workbook
from arena.readers.limits import Budget, check_size
from arena.readers.options import Options
from arena.readers.table import NoQuestions, Record, Table

_SUFFIXES = (".csv", ".tsv", ".json", ".xlsx", ".parquet", *JSON_LINES, *YAML)
_OF_ANSWERS = (".csv", ".tsv", ".json", ".txt", ".lst", ".labels", ".answers", *JSON_LINES)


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
        yield Source(partial(read_file, data, filename, options, budget))
        return
    check_size(len(data))
    opened = archive.open_zip(data, budget)
    if is_workbook(opened):
        yield from _sheets(data, opened, "", options, budget)
    elif not {"mimetype", "[Content_Types].xml"}.isdisjoint(opened.namelist()):
        raise not_accepted("an office document of another kind")
    else:
        yield from _members(opened, options, budget)


def _members(opened: zipfile.ZipFile, options: Options, budget: Budget) -> Iterator[Source]:
    named = sorted(
        ((archive.member_name(each), each) for each in opened.infolist()), key=lambda pair: pair[0]
    )
    named = [(name, each) for name, each in named if name[-1:] not in "/" and not archive.is_litter(name)]
    answers = _answer_files(opened, dict(named), options, budget)
    joined = {name for name, _ in answers.values()}
    for name, member in named:
        if name not in joined:
            for source in _of_member(opened, name, member, options, budget):
                if name in answers:
                    source = replace(source, load=partial(_with_answers, source.load, *answers[name]))
                yield source


def _of_member(
    opened: zipfile.ZipFile, name: str, member: zipfile.ZipInfo, options: Options, budget: Budget
) -> Iterator[Source]:
    suffix, subject = _suffix(name), archive.subject_of(name)
    if suffix not in (*_SUFFIXES, ".txt"):
        yield Source(_refuse_member, name, may_be_notes=True)
        return
    data = archive.unpack(opened, member)
    if suffix == ".txt":
        yield Source(partial(_read_if_questions, data, name, options, budget), name, subject, True)
    elif suffix != ".xlsx":
        may_be_notes = suffix in (".json", *YAML) or not data.strip()
        yield Source(partial(read_file, data, name, options, budget), name, subject, may_be_notes)
    else:
        try:
            yield from _sheets(data, archive.open_zip(data, budget), name, options, budget)
        except InvalidInput as error:
            raise InvalidInput(f"{name}: {error.message}") from None


def may_hold_questions(name: str) -> bool:
    return _suffix(name) in _SUFFIXES


def _suffix(name: str) -> str:
    return archive.plain_path(name).suffix.lower()


def _refuse_member() -> Table:
    raise NoQuestions(f"It is not a {ACCEPTED} file.")


def _read_if_questions(data: bytes, name: str, options: Options, budget: Budget) -> Table:
    """A ".txt" is most often a note, whatever is wrong with it."""
    try:
        return read_file(data, name, options, budget, guess=False)
    except InvalidInput as error:
        raise NoQuestions(error.message) from None


def _answer_files(
    opened: zipfile.ZipFile, members: dict[str, zipfile.ZipInfo], options: Options, budget: Budget
) -> dict[str, tuple[str, list[Record]]]:
    """For each file of questions whose answers lie beside it: that file's name, and the answers."""
    pairs = answer_files.pair_up(
        list(filter(may_hold_questions, members)),
        [name for name in members if _suffix(name) in _OF_ANSWERS],
    )
    found = {}
    for questions, name in pairs.items():
        data = archive.gunzip(archive.unpack(opened, members[name]), budget)
        budget.spend(cells=data.count(b",") + data.count(b"\n"))
        if answers := answer_files.answers_in(decode(data, options.encoding)[0], name):
            found[questions] = (name, answers)
    return found


def _with_answers(load: Callable[[], Table], name: str, answers: list[Record]) -> Table:
    return answer_files.join(load(), answers, name)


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
