"""One file to a table, going by what the bytes are before what the name says."""

import re

from arena.core.errors import InvalidInput
from arena.readers.decoding import decode
from arena.readers.formats import archive
from arena.readers.formats.aiken import is_aiken, read_aiken
from arena.readers.formats.delimited import read_delimited
from arena.readers.formats.documents import read_json, read_yaml
from arena.readers.formats.parquet import read_parquet
from arena.readers.limits import Budget
from arena.readers.options import Options
from arena.readers.table import NoQuestions, Table

ACCEPTED = "CSV, TSV, JSON, JSON Lines, YAML, Parquet, Aiken or xlsx"
JSON_LINES = (".jsonl", ".ndjson")
YAML = (".yaml", ".yml")

_JSON_START = re.compile(r'\s*+(?:\{\s*+"|\[\s*+[\[{"])')
# As a chat shows a file: in a fence, perhaps with a few words before and after it.
_OPENING_FENCE = re.compile(r'\s*```(\w*) *\n|[^"`{\[]{0,500}\n```(csv|tsv|jsonl?|ya?ml) *\n')
_CLOSING_FENCE = re.compile(r'\n```\s[^"`]*\Z|\n```\Z')
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file, or a workbook with a password",
    b"ARROW1": "an Arrow file",
    b"\xff\xff\xff\xff": "an Arrow file",
    b"PK\x03\x04": "an archive inside an archive",
    b"\x1f\x8b": "an archive inside an archive",
    b"%PDF": "a PDF",
    b"Rar!\x1a": "a RAR archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"version https://git-lfs": "a Git LFS pointer, not the data itself",
}


def not_accepted(what: str) -> InvalidInput:
    return InvalidInput(f"The file is {what}. Upload {ACCEPTED}, or a zip of these.")


def read_file(data: bytes, filename: str, options: Options, budget: Budget, *, guess: bool = True) -> Table:
    """Without `guess`, text that is neither JSON nor Aiken is not tried as CSV."""
    data = archive.gunzip(data, budget)
    if data.startswith(b"PAR1\x15") or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        return read_parquet(data, options, budget)
    text, encoding = _as_text(data, options.encoding)
    text, language = _unfenced(text)
    suffix = language or archive.plain_path(filename).suffix.lower()
    if suffix in YAML:
        table = read_yaml(text, options, budget)
    elif _JSON_START.match(text) or suffix in (".json", *JSON_LINES):
        table = read_json(text, options, budget, by_line=suffix in JSON_LINES)
    elif is_aiken(text):
        table = read_aiken(text, budget)
    elif guess:
        table = read_delimited(text, options, budget)
    else:
        raise NoQuestions(f"It is not a {ACCEPTED} file.")
    table.assumed["encoding"] = encoding
    return table


def _as_text(data: bytes, encoding: str | None) -> tuple[str, str]:
    for magic, description in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise not_accepted(description)
    if data[257:263] == b"ustar\0" or data[257:265] == b"ustar  \0":
        raise not_accepted("a tar archive")
    text, encoding = decode(data, encoding)
    if not text or text.isspace():
        raise NoQuestions("The file is empty.")
    if text.count("\0", 0, 1000) > 10:
        raise not_accepted("not text")
    return text, encoding


def _unfenced(text: str) -> tuple[str, str]:
    """Also gives the fence's language as a suffix. Lines keep their numbers."""
    opening = _OPENING_FENCE.match(text[:1000])
    if not opening or not (closing := _CLOSING_FENCE.search(text, max(len(text) - 1000, opening.end()))):
        return text, ""
    language = opening[1] or opening[2]
    return "\n" * opening[0].count("\n") + text[
        opening.end() : closing.start() + 1
    ], f".{language}" if language else ""
