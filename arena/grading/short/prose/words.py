"""Cuts plain text into words, in a form in which spelling makes little difference."""

import re
from typing import NamedTuple
from unicodedata import normalize

from arena.grading.languages import UNSPACED, words_for
from arena.grading.moments import MONTH_NAMES
from arena.grading.short.number_words import VALUES

# Initials, a number, a word, or any sign that is not mere punctuation.
_TOKEN = re.compile(
    r"(?:[A-Z]\. ?){1,5}[A-Z]\.|(?:[A-Za-z]\.){1,5}[A-Za-z]\b\.?"
    r"|(?:(?<![\w)])-)?\d+(?:[.:/]\d+|,\d{3}(?!\d))*(?:(?:st|nd|rd|th)\b)?"
    rf"|[^\W_{UNSPACED}]+(?:'(?!s\b)[a-z]+)?|[^\s.,;:!?'\"()\-/_。、「」《》·]"
)
_ARTICLES = {"the", "a", "an"}
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"
MONTHS = set(MONTH_NAMES.split())
_SPELLINGS = {"&": "and", "percent": "%", "st": "saint", "mt": "mount", "sept": "september", "ltd": "limited"}
_SPELLINGS |= {word: str(value) for word, value in VALUES.items() if word.isascii()}
_SPELLINGS |= {word: str(value) for value, word in enumerate(_ORDINALS.split(), 1)}
_SPELLINGS |= {month[:3]: month for month in MONTHS}
FILLERS = words_for("fillers")


class Word(NamedTuple):
    form: str
    written: str
    start: int
    end: int

    @property
    def is_filler(self) -> bool:
        return self.written.lower() in FILLERS and not (len(self.written) > 1 and self.written.isupper())

    @property
    def is_name(self) -> bool:
        return self.written[0].isupper() and not self.is_filler

    def is_spelled_like(self, other: "Word") -> bool:
        """Of words with one form: a plural counts, and so does an accent, except in a name."""
        if not (self.form.isalpha() and self.form not in _SPELLINGS.values()):
            return True
        one, two = (re.sub("[. ']", "", word.written.casefold()) for word in (self, other))
        return one == two or (other.is_name and len(one) == len(two))

    @property
    def kind(self) -> str:
        """Only a word of the same kind could stand in its place."""
        return "figure" if self.form.lstrip("-")[:1].isdigit() else "name" if self.is_name else "word"


def words_of(text: str) -> list[Word]:
    """Without articles, and with a date's month before its day."""
    words: list[Word] = []
    for token in _TOKEN.finditer(text):
        word = Word(_form(token[0]), token[0], *token.span())
        if words and re.fullmatch(r"\d{4}[-/]\d\d", text[words[-1].start : word.end]):
            word = word._replace(form=words[-1].form[:2] + word.form)
        if word.written.lower() in _ARTICLES and (word.written != "A" or _opens(text, word)):
            continue
        of = len(words) > 1 and words[-1].form == "of"
        day = words[-1 - of] if words and word.form in MONTHS else None
        if day and day.form.isdigit() and len(day.form) <= 2:
            words[-1 - of :] = [word._replace(start=day.start), day._replace(end=word.end)]
        else:
            words.append(word)
    return words


def spelling_out(key: list[str], words: list[Word]) -> list[Word]:
    """The first of the words, if they are the key's. They may add a day to its month, or a middle initial."""
    if forms(words[: len(key)]) == key:
        return words[: len(key)]
    for at in range(1, len(key) if len(words) > len(key) else 0):
        is_day = words[at - 1].form in MONTHS and words[at].form.isdigit()
        is_initial = words[at].is_name and len(words[at].form) == 1
        if (is_day or is_initial) and forms(words[:at] + words[at + 1 :]) == key:
            return words
    return []


def forms(words: list[Word]) -> list[str]:
    return [word.form for word in words]


def content(words: list[Word]) -> set[str]:
    return {word.form for word in words if not word.is_filler}


def _opens(text: str, word: Word) -> bool:
    """The article, and not the A of "vitamin A"."""
    return not text[max(0, word.start - 2) : word.start].strip(' "\n.:') and text[word.end :][:1] == " "


def _form(written: str) -> str:
    if written.lstrip("-")[:1].isdigit():
        return written.rstrip("stndrh").replace(",", "")
    form = re.sub("[. '\u0300-\u036f]", "", normalize("NFD", written.casefold()))
    form = _SPELLINGS.get(form, form)
    is_plural = len(form) > 3 and form.endswith("s") and not form.endswith(("ss", "us", "is"))
    return normalize("NFC", form[:-1] if is_plural else form) or written
