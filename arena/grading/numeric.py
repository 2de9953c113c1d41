"""Reads the number that a reply arrives at."""

import re
from fractions import Fraction
from typing import NamedTuple

from arena.grading.declarations import REFUSAL, SHORT_MARKERS, declarations
from arena.grading.number_words import in_digits

_SCALES = {"k": 10**3, "thousand": 10**3, "million": 10**6, "billion": 10**9, "万": 10**4, "亿": 10**8}
_NUMBER = re.compile(
    r"""(?<![A-Za-z\d.^_])(?P<minus>(?<![)%])-[£€¥]?|(?<![\d%]\ )(?:minus|negative)\ |负|零下)?
    (?: (?:(?P<whole>\d{1,30})\ ?)?\\frac\{(?P<top>-?\d{1,30})\}\{(?P<bottom>\d{1,30})\}
      | (?:(?P<units>\d{1,30})\ (?=\d{1,3}/\d))?
        (?P<digits>(?:\d{1,3}(?:[,\ ]\d{3}){1,20}(?!\d)|\d{1,100})(?:\.\d{1,100})?|\.\d{1,100})(?!\d)
        (?: (?:/|\ /\ )(?P<divisor>\d{1,30})(?![\d]|\.\d)
          | (?:[eE]|\ ?(?:\\times|[x×*])\ ?10\^\{?)(?P<exponent>[-+]?\d{1,3})(?!\d)\}? )? )
    (?P<suffix>k\b|\ ?(?:%|percent\b|thousand\b|million\b|billion\b|万|亿)
      | \ out\ of\ (?P<among>[1-9]\d{0,8})\b(?![.,]\d))?""",
    re.X,
)
_SENTENCE_BREAK = re.compile(r"\n|(?<=[.!?]) (?=[A-Z])|。")
_ASIDE = re.compile(
    r"<<[^<>]{0,200}>>|(?<=[\w%]) \([^()]{0,200}\)|(?<=\d)[^\d,]{0,30},? (?:because|since) .*"
    r"|(?<=\d), (?:as|which) .*|^#* ?Step \d+[:.]"
    r"|(?<=\d)[^\d,]{0,30}, (?:not |不是)-?[\d.,]+|(?:\bnot |不是)-?[\d.,]+ ?(?:but|而是)"
)
_CONSEQUENCE = re.compile(r"\b(?:so|thus|therefore|total of)\b|所以|因此")
_EQUALS = re.compile(r"=|≈|\\approx|\bequals\b|等于")
_DOUBT = re.compile(
    r"\d[^\d,]{0,12}?,? ?(?:\bor\b|或者?|还是) ?(?:maybe |possibly |perhaps )?-?\d"
    r"|\?$|(?:\bnot |不是)-?[\d.,]+$"
    r"|±|\\pm\b|^(?:(?:more|less|fewer|greater) than|[<>≤≥]|大于|小于) ?-?\d"
)
# The number is only part of a list, a range or an expression, which is not ours to work out.
_GOES_ON = re.compile(
    r" ?(?:[\^+*×/√π](?! ?[a-z]{2}|[\u4e00-\u9fff])|\\(?:sqrt|pi|times|cdot)|(?:[-:,、]|to) ?\d)"
    r"|[a-z] ?[-+] ?\d| ?(?:hours?|feet|小时) ?(?:and )?\d"
)
_EXPRESSION = re.compile(r"\\(?:sqrt|pi|log|ln|sin|cos)|[√π]|\d\^|\\frac\{(?!-?\d+\}\{\d+\})")
_SEVERAL_VALUES = re.compile(r"^\w ?= ?-?[\d./]+(?:,|,? or|,? and| ?或) ?\w ?= ?-?[\d./]+$")
_OFFER = re.compile(r"(?:would you like|do you want|let me know)\b", re.I)
_WINDOW = 400


class Number(NamedTuple):
    text: str
    # Without and with its scale: 25 and 1/4 for "25%".
    face: Fraction
    value: Fraction
    scale: str

    def matches(self, other: "Number", question: str = "") -> bool:
        """25% answers both 0.25 and 25. "3 million" answers 3 only where the question counts in millions."""
        scale = self.scale or other.scale
        left_out = not (self.scale and other.scale) and (
            scale not in _SCALES or ("thousand" if scale == "k" else scale) in question.lower()
        )
        return self.value == other.value or (left_out and self.face == other.face)


def as_number(text: str) -> Number | None:
    """The number, where plain text is one and nothing else. A code such as 007 is text."""
    match = _NUMBER.fullmatch(text.lstrip("£€¥"))
    return _number(match) if match and not re.match(r"0\d", text) else None


def read_number(text: str, *, question: str, truncated: bool) -> Number | None:
    """The number last declared; failing that, the one that the closing statement arrives at."""
    givens = {number.value for number in _numbers(question)}
    firm, conditional = declarations(text, SHORT_MARKERS, _WINDOW)
    for declaration in firm if truncated else firm + conditional:
        sentence = _SENTENCE_BREAK.split(declaration.text, maxsplit=1)[0]
        if declaration.withdraws or (truncated and _may_be_cut(text, declaration.start, sentence)):
            return None
        if _NUMBER.search(sentence := in_digits(sentence)):
            return _result_of(sentence, givens, declared=True)
    if truncated:
        return None
    # An earlier sentence may hold it, before a closing courtesy or two.
    for sentence in [part for part in _SENTENCE_BREAK.split(in_digits(text)) if part][:-4:-1]:
        if REFUSAL.search(sentence):
            return None
        if _NUMBER.search(sentence) and not _OFFER.match(sentence):
            return _result_of(sentence, givens, declared=False)
    return None


def _may_be_cut(text: str, start: int, sentence: str) -> bool:
    return start + len(sentence) == len(text) and not re.search(r"\D[.!]$|\}$", sentence)


def _result_of(sentence: str, givens: set[Fraction], *, declared: bool) -> Number | None:
    """The one number that a sentence states as its result."""
    *working, statement = (part.strip() for part in _EQUALS.split(_ASIDE.sub("", sentence)))
    numbers = _numbers(statement)
    if _SEVERAL_VALUES.match(sentence):
        return None
    if not numbers or (_DOUBT.search(statement) and (len(numbers) == 1 or not _same_amount(numbers))):
        return None
    clause = statement if declared else _CONSEQUENCE.split(statement)[-1]
    if not _NUMBER.search(clause):
        clause = statement
    if (declared or working) and (opening := _NUMBER.match(clause.lstrip("£€¥"))):
        return None if _GOES_ON.match(opening.string, opening.end()) else _number(opening)
    if not (numbers := _numbers(clause)):
        return None
    # "She earns 1,250 in 5 days": what the question gave is not what it asks for.
    results = [number for number in numbers if number.value not in givens] or numbers
    return results[0] if _same_amount(results) and not _EXPRESSION.search(clause) else None


def _same_amount(numbers: list[Number]) -> bool:
    return all(number.matches(numbers[0]) for number in numbers)


def _numbers(text: str) -> list[Number]:
    return [number for match in _NUMBER.finditer(text) if (number := _number(match))]


def _number(match: re.Match[str]) -> Number | None:
    divisor = int(match["bottom"] or match["divisor"] or 1)
    if divisor == 0:
        return None
    value = Fraction(re.sub("[, ]", "", match["top"] or match["digits"])) / divisor
    value = (value + int(match["whole"] or match["units"] or 0)) * Fraction(10) ** int(match["exponent"] or 0)
    if match["minus"]:
        value = -value
    suffix = (match["suffix"] or "").strip()
    factor = _SCALES.get(suffix, Fraction(1, int(match["among"] or 100))) if suffix else 1
    return Number(match[0], value, value * factor, suffix)
