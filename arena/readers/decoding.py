"""Bytes to text. A guess is made only where one encoding clearly reads better than the others."""

import codecs
import re
from collections.abc import Callable
from functools import cache, partial

import charset_normalizer

from arena.core.errors import InvalidInput
from arena.readers.table import Unclear, quoted

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
# Files that go by these names are written with their supersets.
_SUPERSETS = {"gbk": "gb18030", "gb2312": "gb18030", "big5": "cp950"}
_USUAL_NAMES = {"cp950": "big5", "cp1252": "windows-1252"}
_NOT_CHARSETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}

_SAMPLE_RUNS = 5_000
_MIN_FIT = 0.7
_MIN_LEAD = 0.1
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]{1,200}")
_SYMBOLS = "–—‘’“”…·•°±×÷§€£¥©®™µ²³½¼¾«»\xa0"
_CHINESE_SYMBOLS = "，。、；：？！（）《》「」『』【】～％＋－＝．\u3000①②③④⑤℃≤≥≠≈→←√∞∈∑′−παβγδθλμσφωΔΩ"
_LATIN_PAIR = re.compile(r"ç[ãõ]|ÇÃ|[äöü]ß|é[eé]|ää|öö|[íé][ñç]|ñ[íóáé]|çà|[óáíúæ][ðþ]|¿[ÉÁ]")


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with plain line ends and no byte-order mark, and the name of its encoding."""
    asked = _lookup(encoding) if encoding else None
    marked = next((name for bom, name in _BOMS if data.startswith(bom)), None)
    codec = marked or asked or _unmarked_utf16(data)
    try:
        text = data.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        if codec or _is_damaged_utf8(data):
            raise _undecodable(data, codec or "utf-8", error.start) from None
        text, codec = _guess_legacy(data, error.start)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    codec = codec or "utf-8"
    return text, _USUAL_NAMES.get(codec, codec)


def _lookup(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        if name in _NOT_CHARSETS:
            raise LookupError(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise InvalidInput(
            f"Unknown encoding {quoted(encoding)}; try utf-8, utf-16, gb18030, big5 or windows-1252.",
            field="encoding",
        ) from None
    return _SUPERSETS.get(name, name)


def _unmarked_utf16(data: bytes) -> str | None:
    # Separators and line ends are ASCII in any language, and put their zero bytes on one side.
    even, odd = data[0:8192:2].count(0), data[1:8192:2].count(0)
    if len(data) % 2 or max(even, odd) < max(3, 4 * min(even, odd), min(len(data), 8192) // 200):
        return None
    codec = "utf-16-le" if odd > even else "utf-16-be"
    return None if "\0" in data[:8192].decode(codec, "replace") else codec


def _is_damaged_utf8(data: bytes) -> bool:
    foreign = _foreign_runs(data.decode("utf-8", "replace"))
    text = "".join(run.group() for run in foreign)
    return text.count("\ufffd") * 3 <= len(text)


def _undecodable(data: bytes, codec: str, position: int) -> InvalidInput:
    line = data[:position].decode(codec, "replace").count("\n") + 1
    return InvalidInput(
        f"Line {line} is not valid {_USUAL_NAMES.get(codec, codec)}. "
        "Save the file as UTF-8, or set the encoding option to the one that it has.",
        field="encoding",
    )


def _guess_legacy(data: bytes, position: int) -> tuple[str, str]:
    fits: list[tuple[float, str]] = []
    for codec, fit in _LEGACY.items():
        try:
            fits.append((fit(_foreign_runs(data.decode(codec))), codec))
        except UnicodeDecodeError:
            continue
    fits = [*sorted(fits, reverse=True), (0.0, ""), (0.0, "")]
    (best, codec), (second, _) = fits[:2]
    if best >= _MIN_FIT and best - second >= _MIN_LEAD:
        return data.decode(codec), codec
    likely = [_USUAL_NAMES.get(name, name) for fit, name in fits if fit >= _MIN_FIT]
    start = data.rfind(b"\n", 0, position) + 1
    if not likely and (match := charset_normalizer.from_bytes(data[start : start + 65536]).best()):
        likely = [match.encoding]
    line = data.count(b"\n", 0, position) + 1
    raise Unclear(
        f"Line {line} is not UTF-8, and the file's encoding can only be guessed. "
        "Save the file as UTF-8, or give the encoding that it has.",
        remedies=[{"encoding": name} for name in likely],
        field="encoding",
    )


def _foreign_runs(text: str) -> list[re.Match[str]]:
    return [run for run, _ in zip(_FOREIGN_RUN.finditer(text), range(_SAMPLE_RUNS), strict=False)]


def _block(codec: str, leads: range) -> set[str]:
    return {bytes((lead, trail)).decode(codec, "ignore") for lead in leads for trail in range(0x40, 0xFF)}


@cache
def _everyday(codec: str) -> frozenset[str]:
    """Both standards put their frequent characters in a first block; a wrong decoding scatters outside it."""
    characters = _block("big5", range(0xA4, 0xC6))
    if codec == "gb18030":
        characters = characters - _block("gb2312", range(0xD8, 0xF8)) | _block("gb2312", range(0xB0, 0xD8))
    return frozenset(characters.union(_SYMBOLS, _CHINESE_SYMBOLS))


def _chinese_fit(codec: str, runs: list[re.Match[str]]) -> float:
    # Korean decodes to everyday characters in both, but Chinese never decodes to Hangul alone.
    korean = set("".join(run.group() for run in runs).encode(codec, "ignore").decode("euc_kr", "replace"))
    if sum("가" <= char <= "힣" for char in korean) >= max(10, 0.95 * len(korean)):
        return 0.0
    good = total = 0
    for run in runs:
        text = run.group()
        total += len(text)
        # One character stuck to a Latin word or a number is more likely "é" or "°" and the letter after it.
        around = run.string[max(run.start() - 1, 0) : run.end() + 1]
        if len(text) == 1 and text >= "\u4e00" and text.isalpha() and re.search("[A-Za-z0-9]", around):
            continue
        good += sum(map(_everyday(codec).__contains__, text))
    return good / total if total else 0.0


def _western_fit(runs: list[re.Match[str]]) -> float:
    good = total = 0
    for run in runs:
        text = run.group()
        letters = _LATIN_PAIR.sub("é", text).translate(dict.fromkeys(map(ord, _SYMBOLS)))
        before, after = run.string[run.start() - 1 : run.start()], run.string[run.end() : run.end() + 1]
        # Central European text shows as symbols in the middle of words.
        misplaced = before.isalpha() and after.isalpha() and text in "£¥³¼½¾±¹¿"
        fits = len(letters) <= 1 and (letters.isalpha() or text in "¿¡" or not letters) and not misplaced
        good += len(text) * (fits and (len(text.strip("\xa0")) <= 3))
        total += len(text)
    return good / total if total else 0.0


_LEGACY: dict[str, Callable[[list[re.Match[str]]], float]] = {
    "gb18030": partial(_chinese_fit, "gb18030"),
    "cp950": partial(_chinese_fit, "cp950"),
    "cp1252": _western_fit,
}
