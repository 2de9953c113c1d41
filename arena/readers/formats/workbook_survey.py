"""A streaming pass over a workbook's XML, for two things that calamine does not do.

It builds each sheet as a full rectangle with a copy of every shared string, so a few kilobytes can ask for
gigabytes: the size is measured first. And it drops number formats, without which 50% reads 0.5.
"""

import re
import zipfile
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat

from arena.core.errors import InvalidInput
from arena.readers.formats.archive import unpack
from arena.readers.limits import MAX_ROWS, Budget, TooManyRows, check_size, check_width

Attributes = dict[str, str]

_BUILT_IN_FORMATS = {"2": "0.00", "4": "#,##0.00", "9": "0%", "10": "0.00%", "12": "# ?/?", "13": "# ??/??"}
_FORMAT = re.compile(r"([$€£¥￥]?)[#,]*(0+)(?:\.(0+)#*)?([%€]?)")
_FORMAT_NOISE = re.compile(r'_.|\*.|-[0-9A-Fa-f]+\]|\[\$|["\\ \]]')


class NumberFormat(NamedTuple):
    prefix: str
    digits: int
    decimals: int
    suffix: str


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def survey(archive: zipfile.ZipFile, budget: Budget) -> dict[str, dict[tuple[int, int], NumberFormat]]:
    """Charges the sheets to the budget. For each, gives the formats that matter by (row, column) from 1."""
    members = {member.filename.replace("\\", "/").lower(): member for member in archive.infolist()}
    try:
        if len(members) < len(archive.infolist()):
            raise ValueError("two parts have one name")
        # Every part is unpacked here, which proves the sizes that the zip declares.
        parts = {name: unpack(archive, member) for name, member in members.items()}
        lengths = _string_lengths(parts.get("xl/sharedstrings.xml", b""))
        styles = _styles(parts.get("xl/styles.xml", b""))
        sheets = {}
        rows = characters = 0
        for name, part in _sheet_parts(parts):
            sheet = _Sheet(lengths, styles, MAX_ROWS - budget.rows - rows)
            _parse(parts[part], sheet.start, sheet.text)
            check_width(sheet.width)
            budget.spend(cells=sheet.width * sheet.height)
            rows, characters = rows + sheet.rows, characters + sheet.characters
            check_size(characters)
            sheets[name] = sheet.formats
        # Shared strings were counted once with the XML; only their copies are new.
        budget.spend(size=max(0, characters - sum(map(len, parts.values()))))
    except (expat.ExpatError, LookupError, ValueError):
        raise InvalidInput(
            "The xlsx file is damaged; open it in a spreadsheet program and save it again."
        ) from None
    return sheets


class _Sheet:
    def __init__(self, lengths: list[int], styles: dict[str, NumberFormat], allowance: int) -> None:
        self.formats: dict[tuple[int, int], NumberFormat] = {}
        self.width = self.height = self.rows = self.characters = 0
        self._lengths, self._styles, self._allowance = lengths, styles, allowance
        self._row = self._column = self._counted_row = 0
        self._is_shared = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(letters) :]), _column_number(letters)
            else:
                self._column += 1
            self._is_shared = attributes.get("t") == "s"
            if self._styles and not self._is_shared and (shown := self._styles.get(attributes.get("s", "0"))):
                self.formats[self._row, self._column] = shown
        elif tag in ("v", "is"):
            self._note_value()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0

    def text(self, text: str) -> None:
        if self._is_shared and text.isdigit():
            self.characters += self._lengths[int(text)]

    def _note_value(self) -> None:
        if self._column > self.width:
            self.width = self._column
        if self._row != self._counted_row:
            self._counted_row, self.height = self._row, max(self.height, self._row)
            self.rows += 1
            if self.rows > self._allowance + 100:
                raise TooManyRows


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _parse(
    xml: bytes, start: Callable[[str, Attributes], None], text: Callable[[str], None] | None = None
) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook has no document type")

    if xml:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.StartElementHandler = start
        parser.CharacterDataHandler = text
        parser.Parse(xml, True)


def _elements(xml: bytes, *tags: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, attributes: Attributes) -> None:
        if (tag := tag.rpartition(":")[2]) in tags:
            found.append((tag, {name.rpartition(":")[2]: value for name, value in attributes.items()}))
        if len(found) > 100_000:
            raise ValueError("more styles or sheets than a spreadsheet program allows")

    _parse(xml, start)
    return found


def _sheet_parts(parts: dict[str, bytes]) -> list[tuple[str, str]]:
    links = _elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
    targets = {link["Id"]: link["Target"].lower().removeprefix("/").removeprefix("xl/") for _, link in links}
    sheets = [sheet for _, sheet in _elements(parts["xl/workbook.xml"], "sheet") if sheet.get("id")]
    found = {sheet["name"]: "xl/" + targets[sheet["id"]] for sheet in sheets}
    if len(set(found.values())) < len(sheets):
        raise ValueError("two sheets share a name or a part")
    return list(found.items())


def _string_lengths(xml: bytes) -> list[int]:
    lengths: list[int] = []

    def start(tag: str, _: Attributes) -> None:
        if tag == "si" or tag.endswith(":si"):
            lengths.append(0)

    def text(text: str) -> None:
        if lengths:
            lengths[-1] += len(text)

    _parse(xml, start, text)
    return lengths


def _styles(xml: bytes) -> dict[str, NumberFormat]:
    """The cell styles, by number, that show more than a plain number."""
    codes = dict(_BUILT_IN_FORMATS)
    cell_codes: list[str] = []
    in_cell_styles = False
    for tag, attributes in _elements(xml, "numFmt", "cellXfs", "cellStyleXfs", "xf"):
        if tag == "numFmt":
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif tag != "xf":
            in_cell_styles = tag == "cellXfs"
        elif in_cell_styles:
            cell_codes.append(codes.get(attributes.get("numFmtId", ""), ""))
    styles = {}
    for number, code in enumerate(cell_codes):
        if match := _FORMAT.fullmatch(_FORMAT_NOISE.sub("", code[:60].split(";")[0])):
            styles[str(number)] = NumberFormat(match[1], len(match[2]), len(match[3] or ""), match[4])
        elif "?/" in code:
            styles[str(number)] = NumberFormat("", 0, 0, "/")
    return styles
