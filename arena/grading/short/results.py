"""Reads the number that a reply arrives at, with its unit."""

import re
from fractions import Fraction
from typing import NamedTuple

from arena.grading.declarations import REFUSAL, SHORT_MARKERS, declarations
from arena.grading.languages import pattern_for
from arena.grading.numeric import NUMBER, Number, numbers_in
from arena.grading.reply import Reply
from arena.grading.short.number_words import in_digits
from arena.grading.short.prose.cues import BOUND
from arena.grading.short.units import is_known, same_unit, unit_after

YEAR = re.compile(r"1\d{3}|20\d\d")
_SENTENCE_BREAK = re.compile(r"\n|(?<=[.!?]) (?=[A-Z])|。")
_ASIDE = re.compile(
    r"<<[^<>]{0,200}>>|(?<=[\w%]) \((?!or )[^()]{0,200}\)|(?<=\d)[^\d,]{0,30},? (?:because|since) .*"
    r"|(?<=\d), (?:as|which) .*|^#* ?Step \d+[:.]"
    r"|(?<=\d)[^\d,]{0,30}, (?:not |不是)-?[\d.,]+|(?:\bnot |不是)-?[\d.,]+ ?(?:but|而是)"
)
_CONSEQUENCE = re.compile(r"\b(?:so|thus|therefore|total of)\b|所以|因此")
_EQUALS = re.compile(r"(?<![<>!])=>?|≈|\\approx|\bequals\b|等于")
_DOUBT = re.compile(
    rf"\d[^\d,]{{0,12}}?,? ?\(?{pattern_for('either')} ?(?:{pattern_for('doubts')} )?-?\d"
    rf"|\?$|(?:(?:{pattern_for('denies')}|n't) ?(?:be )?|不是)-?[\d.,]+$|{pattern_for('denies_after')}"
    r"|±|\\pm\b"
)
# A number next to these is only part of a list, a range, a bound or an expression.
_SIGN_BEFORE = re.compile(
    rf"(?:\S ?\+|[*×/^√<≤≥≠]|(?<!-)>=?|[<!]=|\\[a-z]+ ?[({{]?|\w\(|[}}^]\{{|\b[a-z] ?-|根号"
    rf"|{BOUND}|(?:half|root|square) of|twice|\b(?:ln|lg|log|sqrt|sin|cos|tan)) ?$"
)
_SIGN_AFTER = re.compile(
    r"[!(+]|\.[\d\\]|, ?[-+]?[\\∞]"
    r"| ?(?:[-+*×·/^<>≤≥](?! ?(?:a )?[^\W\d]{2}| ?[\u4e00-\u9fff]|/|$)|[√α-ω‰]|\\[a-z]|根号)"
    r"| ?(?:[:,、和]|to|and|over) ?-?\d"
    r"| (?:or (?:more|less|fewer)|and a (?:half|third|quarter))|的(?:平方|立方|一半)"
)
_SMALLER_UNIT = re.compile(r" ?(?:and )?\d")
_SEVERAL_VALUES = re.compile(r"^(?:\w{1,3} ?= ?)?-?[\d./]+ ?(?:,|,? or|,? and|或) ?\w{1,3} ?= ?-?[\d./]+\.?$")
_COUNTING = re.compile(r"\bways\b|arrang|permut|factorial|\d!")
_EXCLAIMED = re.compile(r"(?<![\d.,])\d{1,3}(?=!$)")
# 12.500 is 12500 in German.
_GROUPED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_SHORT_SCALES = {"M": 10**6, "m": 10**6, "B": 10**9}
_LIST_NUMBER = re.compile(r"^\d\d?[.)] (?=\D)", re.M)
_OFFER = re.compile(r"(?:would you like|do you want|let me know)\b", re.I)
_WINDOW = 400


class Quantity(NamedTuple):
    number: Number
    unit: str

    @property
    def text(self) -> str:
        return self.number.text

    @property
    def _in_full(self) -> Fraction:
        return self.number.value * _SHORT_SCALES.get(self.unit.strip(), 1)

    def equals(self, key: "Quantity", question: str) -> bool | None:
        units_agree = same_unit(self.unit, key.unit)
        if self.number.matches(key.number, question):
            return units_agree
        if self._in_full == key._in_full:
            # The letter may be a unit too: metres, or moles a litre.
            return None if "m" in (self.unit.strip(), key.unit.strip()) or units_agree is False else True
        is_regrouped = _GROUPED.fullmatch(self.text) and self.number.value * 1000 == key.number.value
        # 1 km may be the key's 1000 m.
        return None if units_agree is False or is_regrouped else False


def read_quantity(reply: Reply, question: str) -> Quantity | None:
    """The number last declared; failing that, the one that the closing statement arrives at."""
    text, truncated = reply.text, reply.truncated
    firm, conditional = declarations(text, SHORT_MARKERS, _WINDOW)
    for declaration in firm if truncated else firm + conditional:
        sentence = _SENTENCE_BREAK.split(declaration.text, maxsplit=1)[0]
        if declaration.withdraws or (truncated and _may_be_cut(text, declaration.start, sentence)):
            return None
        if NUMBER.search(sentence := in_digits(sentence)):
            return _result_of(sentence, question, declared=True, in_prose=declaration.in_prose)
    if truncated:
        return None
    if len(_LIST_NUMBER.findall(text)) > 1:
        text = _LIST_NUMBER.sub("", text)
    # An earlier sentence may hold it, before a closing courtesy or two.
    for sentence in [part for part in _SENTENCE_BREAK.split(in_digits(text)) if part][:-4:-1]:
        if REFUSAL.search(sentence):
            return None
        if NUMBER.search(sentence) and not _OFFER.match(sentence):
            return _result_of(sentence[-5 * _WINDOW :], question)
    return None


def opening_quantity(text: str, question: str) -> Quantity | None:
    """The first figure in prose that is neither a year nor the question's own."""
    givens = {number.value for number in numbers_in(question)}
    for sentence in map(in_digits, _SENTENCE_BREAK.split(text)):
        for number in numbers_in(sentence):
            if number.value not in givens and not YEAR.fullmatch(number.text):
                return _standing_alone(number, sentence, question)
    return None


def _may_be_cut(text: str, start: int, sentence: str) -> bool:
    return start + len(sentence) == len(text) and not re.search(r"\D[.!]$|\}$", sentence)


def _result_of(
    sentence: str, question: str, *, declared: bool = False, in_prose: bool = False
) -> Quantity | None:
    """The one number that a sentence states as its result."""
    if (in_prose or re.search(r"[^\W\d] ", sentence)) and not _may_be_a_factorial(sentence, question):
        sentence = sentence.removesuffix("!")
    *working, statement = (part.strip() for part in _EQUALS.split(_ASIDE.sub("", sentence)))
    numbers = numbers_in(statement)
    if _SEVERAL_VALUES.match(sentence):
        return None
    if not numbers or (_DOUBT.search(statement) and (len(numbers) == 1 or not _same_amount(numbers))):
        return None
    clause = statement if declared else _CONSEQUENCE.split(statement)[-1]
    clause = (clause if NUMBER.search(clause) else statement).lstrip("£€¥")
    if not (numbers := numbers_in(clause)):
        return None
    if (declared or working) and numbers[0].start == 0:
        return _standing_alone(numbers[0], clause, question)
    # "She earns 1,250 in 5 days": what the question gave is not what it asks for.
    givens: set[Fraction] = {number.value for number in numbers_in(question)}
    results = [number for number in numbers if number.value not in givens] or numbers
    return _standing_alone(results[-1], clause, question) if _same_amount(results) else None


def _may_be_a_factorial(sentence: str, question: str) -> bool:
    """Among words "6!" is an exclamation, unless the question has that many things to put in order."""
    if not (exclaimed := _EXCLAIMED.search(sentence)):
        return False
    count, givens = int(exclaimed[0]), [number.value for number in numbers_in(in_digits(question))]
    return count in givens or (bool(_COUNTING.search(question)) and (not givens or count <= sum(givens)))


def _standing_alone(number: Number, text: str, question: str) -> Quantity | None:
    """A number followed by more is not that number."""
    unit = unit_after(text, number.end, question)
    if unit is None or _SIGN_BEFORE.search(text, max(0, number.start - 12), number.start):
        return None
    if is_known(unit):
        end = number.end + len(unit)
        goes_on = _SMALLER_UNIT.match(text, end) or re.match(r" ?[-+] ?\d", text[end:])
    else:
        goes_on = _SIGN_AFTER.match(text, number.end)
    return None if goes_on else Quantity(number, unit)


def _same_amount(numbers: list[Number]) -> bool:
    return all(number.matches(numbers[0]) for number in numbers)
