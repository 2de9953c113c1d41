"""Reads the number that a reply arrives at."""

import re
from fractions import Fraction
from typing import NamedTuple

from arena.grading.declarations import REFUSAL, SHORT_MARKERS, declarations

_SCALES = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "万": 10**4, "亿": 10**8}
_WORDS = (  # noqa: SIM905
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen twenty"
).split()
_NUMBER = re.compile(
    r"""(?<![A-Za-z\d.^_])(?P<minus>(?<![)%])-[£€¥]?)?
    (?: (?:(?P<whole>\d{1,30})\ ?)?\\[dt]?frac\{(?P<top>-?\d{1,30})\}\{(?P<bottom>\d{1,30})\}
      | (?:(?P<units>\d{1,30})\ (?=\d{1,3}/\d))?
        (?P<digits>(?:\d{1,3}(?:,\d{3}){1,20}(?!\d)|\d{1,100})(?:\.\d{1,100})?|\.\d{1,100})(?!\d)
        (?: /(?P<divisor>\d{1,30})(?![\d]|\.\d)
          | (?:[eE]|\ ?(?:\\times|[x×*])\ ?10\^\{?)(?P<exponent>[-+]?\d{1,3})(?!\d)\}? )? )
    (?P<suffix>\ ?(?:%|percent\b|thousand\b|million\b|billion\b|万|亿))?""",
    re.X,
)
_SENTENCE_BREAK = re.compile(r"\n|(?<=[.!?]) (?=[A-Z])|。")
_ASIDE = re.compile(r"<<[^<>]{0,200}>>|(?<=[\w%]) \([^()]{0,200}\)")
_EQUALS = re.compile(r"=|≈|\\approx")
_DOUBT = re.compile(r"\d[^\d,]{0,12}?(?:\bor\b|或者?|还是) ?(?:maybe )?-?\d|\?$|\bnot -?[\d.,]+$")
# The number is only part of an expression, such as 2^10 or 3\sqrt{2}, which is not ours to work out.
_EXPRESSION = re.compile(r" ?(?:[\^+*×/√π]|\\(?:sqrt|pi|times|cdot)|[-:] ?\d)(?![a-z]{2}|[\u4e00-\u9fff])")
_WINDOW = 400


class Number(NamedTuple):
    text: str
    value: Fraction
    # "25%" answers both 25 and 0.25, and "3 million" both 3 and 3,000,000: the key leaves the unit out.
    readings: frozenset[Fraction]


def as_number(text: str) -> Number | None:
    """The number, where plain text is one and nothing else. A code such as 007 is text."""
    match = _NUMBER.fullmatch(text.lstrip("£€¥"))
    return _number(match) if match and not re.match(r"0\d", text) else None


def read_number(text: str, *, question: str, truncated: bool) -> Number | None:
    """The number last declared; failing that, the one that the closing statement arrives at."""
    givens = {number.value for number in _numbers(question)}
    for declaration in declarations(text, SHORT_MARKERS, _WINDOW):
        sentence = _SENTENCE_BREAK.split(declaration.text, maxsplit=1)[0]
        if declaration.withdraws or (truncated and _may_be_cut(text, declaration.start, sentence)):
            return None
        if word := _number_word(sentence):
            return word
        if _NUMBER.search(sentence):
            return _result_of(sentence, givens)
    if truncated:
        return None
    # The last sentence but one may hold it, before a closing courtesy.
    for sentence in [part for part in _SENTENCE_BREAK.split(text) if part][:-4:-1]:
        if REFUSAL.search(sentence):
            return None
        if _NUMBER.search(sentence):
            return _result_of(sentence[-_WINDOW:], givens)
    return _number_word(text)


def _may_be_cut(text: str, start: int, sentence: str) -> bool:
    return start + len(sentence) == len(text) and not re.search(r"\D[.!]$|\}$", sentence)


def _result_of(sentence: str, givens: set[Fraction]) -> Number | None:
    """The one number that a sentence states as its result."""
    statement = _EQUALS.split(_ASIDE.sub("", sentence))[-1].strip()
    numbers = _numbers(statement)
    if not numbers or (_DOUBT.search(statement) and not _same_amount(numbers)):
        return None
    if opening := _NUMBER.match(statement.lstrip("£€¥")):
        return None if _EXPRESSION.match(opening.string, opening.end()) else _number(opening)
    if re.search(r"\\sqrt|√|\d\^", statement):
        return None
    # "She earns 1,250 in 5 days": what the question gave is not what it asks for.
    results = [number for number in numbers if number.value not in givens] or numbers
    return results[0] if _same_amount(results) else None


def _same_amount(numbers: list[Number]) -> bool:
    return all(number.readings & numbers[0].readings for number in numbers)


def _numbers(text: str) -> list[Number]:
    return [number for match in _NUMBER.finditer(text) if (number := _number(match))]


def _number(match: re.Match[str]) -> Number | None:
    divisor = int(match["bottom"] or match["divisor"] or 1)
    if divisor == 0:
        return None
    value = Fraction((match["top"] or match["digits"]).replace(",", "")) / divisor
    value = (value + int(match["whole"] or match["units"] or 0)) * Fraction(10) ** int(match["exponent"] or 0)
    if match["minus"]:
        value = -value
    suffix = (match["suffix"] or "").strip()
    scaled = value * _SCALES.get(suffix, Fraction(1, 100)) if suffix else value
    return Number(match[0], scaled if suffix in _SCALES else value, frozenset({value, scaled}))


def _number_word(text: str) -> Number | None:
    word = text.rstrip(".").lower()
    if word not in _WORDS:
        return None
    value = Fraction(_WORDS.index(word))
    return Number(word, value, frozenset({value}))
