"""Reads the right answer of a choice question: as letters, as a choice's text, or as an index.

"2" may be a choice's text or an index, and "AB" a blood group or two letters. So each row is read in every
way, and the way that fits most of the file's rows is taken.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from arena.core.items import LETTERS
from arena.readers.rows.choices import Choices
from arena.readers.table import NO_ANSWER, Place, Unusable

Indexes = tuple[int, ...]

_SEPARATORS = re.compile(r"(?:[\s,;|/&+、和与及]|\band\b)+")
_PREFIX = re.compile(r"(?:option|choice|answer|选项|答案|選項)[\s:_]*", re.IGNORECASE)
_LETTER_AND_TEXT = re.compile(r"\(?([A-Za-z])[).:、]\s*(.+)", re.DOTALL)
_INDEX_AND_LETTER = re.compile(r"([0-9]{1,2})([A-Z])")
_NUMBER = re.compile(r"[0-9]{1,2}(?:\.0)?")
_MAX_KEY_LENGTH = 120


@dataclass(slots=True)
class Key:
    """Every way in which one row's answer can be read. An index is as written, whatever it counts from."""

    place: Place
    written: str
    count: int
    letter: Indexes | None
    text: Indexes | None
    index: Indexes | None
    is_marked: bool = False


def read_key(place: Place, parts: Sequence[str], choices: Choices) -> Key:
    written = ", ".join(parts)
    count = len(choices.texts)
    if choices.marked is not None:
        if not choices.marked:
            raise Unusable("none of its choices is marked right")
        return Key(place, written, count, choices.marked, choices.marked, None, is_marked=True)
    if not written:
        raise Unusable(NO_ANSWER)
    letter = _by_label(parts, choices) if choices.labels else _by_letter(written, choices.texts)
    index = None if choices.labels or len(written) > _MAX_KEY_LENGTH else _numbers_in(written)
    if index and max(index) > count:
        index = None
    return Key(place, written, count, letter, _by_text(parts, choices.texts), index)


def letters_in(written: str) -> Indexes | None:
    return _letters_in(written) if len(written) <= _MAX_KEY_LENGTH else None


@lru_cache(maxsize=4096)
def _letters_in(written: str) -> Indexes | None:
    text = unicodedata.normalize("NFKC", written)
    if (both := _INDEX_AND_LETTER.fullmatch(text)) and int(both[1]) - LETTERS.index(both[2]) in (0, 1):
        return (LETTERS.index(both[2]),)
    tokens = _tokens(_PREFIX.sub("", text))
    joined = "".join(tokens)
    if not (joined.isascii() and joined.isalpha()) or len(set(joined.upper())) < len(joined):
        return None
    # Run together, "ACD" and "acd" are letters, but "Bad" and "bad" are a word.
    is_word = not joined.isupper() and not (joined.islower() and list(joined) == sorted(joined))
    if len(tokens) < len(joined) and (is_word or len(tokens) > 1):
        return None
    return tuple(sorted(map(LETTERS.index, joined.upper())))


@lru_cache(maxsize=4096)
def _numbers_in(written: str) -> Indexes | None:
    tokens = _tokens(_PREFIX.sub("", unicodedata.normalize("NFKC", written)))
    if not tokens or not all(map(_NUMBER.fullmatch, tokens)) or "/" in written or "+" in written:
        return None
    numbers = sorted(int(float(token)) for token in tokens)
    return tuple(numbers) if len(set(numbers)) == len(numbers) else None


def _tokens(text: str) -> list[str]:
    tokens = (token.strip("()[]【】'\"*").rstrip(").。") for token in _SEPARATORS.split(text))
    return [token for token in tokens if token]


def _by_letter(written: str, texts: tuple[str, ...]) -> Indexes | None:
    if letters := letters_in(written):
        return letters if letters[-1] < len(texts) else None
    if both := _LETTER_AND_TEXT.fullmatch(written):
        index = LETTERS.index(both[1].upper())
        if index < len(texts) and _loose(both[2]) == _loose(texts[index]):
            return (index,)
    return None


def _by_label(parts: Sequence[str], choices: Choices) -> Indexes | None:
    tokens = {token.upper() for part in parts for token in _tokens(part)}
    return (
        tuple(sorted(map(choices.labels.index, tokens))) if tokens and tokens <= {*choices.labels} else None
    )


def _by_text(parts: Sequence[str], texts: tuple[str, ...]) -> Indexes | None:
    if len(parts) == 1:
        if (index := _find_text(parts[0], texts)) is not None:
            return (index,)
        if len(parts[0]) < 3 or len(parts := re.split(r"[|;；\n]", parts[0], maxsplit=len(texts))) == 1:
            return None
    found = {_find_text(part.strip(), texts) for part in parts[: len(texts) + 1]}
    return None if None in found else tuple(sorted(index for index in found if index is not None))


def _find_text(text: str, texts: tuple[str, ...]) -> int | None:
    if text in texts:
        return texts.index(text) if texts.count(text) == 1 else None
    if len(text) == 1:
        return None
    wanted = _loose(text)
    matches = [index for index, choice in enumerate(texts) if _loose(choice) == wanted]
    return matches[0] if len(matches) == 1 else None


def _loose(text: str) -> str:
    return " ".join(text.casefold().split()).removesuffix(".")
