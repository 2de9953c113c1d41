"""Picks a formula out of the words around it, and has a child process compare it with the key."""

import re
from functools import lru_cache

from arena.core.children import ChildFailed, in_child
from arena.grading.grades import Grade, graded
from arena.grading.languages import UNSPACED
from arena.grading.short.reading import Reading
from arena.grading.short.units import is_known, same_unit, unit_after
from arena.grading.text import comparable

_SECONDS = 5
_MAX_LENGTH = 600
_NAMES = r"sqrt|pi|(?:arc)?(?:sin|cos|tan)|cot|sec|csc|ln|log|exp|inf(?:inity)?"
_NOT_WORDS = re.compile(
    rf"\\(?:begin|end)\{{\w+\}}|\\[A-Za-z]+|(?<![a-z])(?:{_NAMES})(?![a-z])|_\{{?\w+|根号"
)
# Up to three letters can be a product, as in `4abc`; among spaces, two are a word.
_WORD = re.compile(rf"[^\W\d]{{4}}|[{UNSPACED}]|(?:^|(?<=\w) )[A-Za-z]{{2,}} (?=\w)")
_AND = re.compile(r" ?(?:,? (?:and|or) |[和或、;]) ?")
_SIGNS = re.compile(r"\\[A-Za-z]|[=^√π∞±≤≥]|\w ?[<>] ?-?\w|根号")
# What a date, a code or a name could be too (`2014-15`, `B-52`, `H2O`) is text.
_ALGEBRA = re.compile(
    r"(?!.*[A-Z])(?=.*(?:\d[a-z]|[\w)] ?[+*/] ?[\w(]|\b[a-z] ?-|- ?[a-z]\b))(?=.*\b\d*[a-z]\b)"
)
_NUMBERS = re.compile(r"[(\[{]?-?[\d./]+(?:, ?-?[\d./]+)+[)\]}]?")
_ARITHMETIC = re.compile(r"(?=.*[\d)}] ?[-+*] ?[\d(\\])(?:[-+*/\d. (){}]|\\frac)+")
_IN_ORDER = re.compile(
    r"order|sort|respective|sequence|ascending|descending|smallest to|依次|顺序|分别", re.I
)
_ANY_ORDER = re.compile(
    r"\b(?:roots|solutions?|solve|all|values|zero(?:e?s)|factors|divisors|eigenvalues|set)\b|[根解值]|哪",
    re.I,
)


def is_formula(key: str) -> bool:
    formula, _ = _parted(key, "")
    return _is_maths(formula) and any(
        (_SIGNS.search(formula), _ALGEBRA.match(formula), _NUMBERS.fullmatch(formula))
    )


def grade_formula(key: str, reading: Reading) -> Grade | None:
    phrases, question = reading.statement.phrases, reading.question
    for phrase in phrases:
        # This spares most replies the child process. Where there are capitals, M must not be taken for m.
        if comparable(phrase) == comparable(key) and not re.search("[A-Z]", phrase + key):
            return graded(True, phrase)
    wanted, key_unit = _parted(key, question)
    for phrase in phrases:
        given, unit = _parted(phrase, question)
        if _is_maths(given):
            return graded(_equal(wanted, given, question) and same_unit(unit, key_unit), phrase)
    return graded(False, phrases[0]) if phrases else None


def _equal(wanted: str, given: str, question: str) -> bool | None:
    if wanted.replace(" ", "") == given.replace(" ", ""):
        return True
    try:
        likeness = _compared(wanted, given)
    except ChildFailed:
        return None
    if likeness == "reordered":
        return False if _IN_ORDER.search(question) else bool(_ANY_ORDER.search(question)) or None
    # The task may have been to work it out: `2+3` for 5, or the question's own `(x+1)^2` for its expansion.
    unfinished = _ARITHMETIC.fullmatch(comparable(given)) or (
        len(given) > 3
        and comparable(given) in comparable(question)
        and comparable(given) != comparable(wanted)
    )
    return {"equal": None if unfinished else True, "different": False}.get(likeness)


@lru_cache(maxsize=1024)
def _compared(wanted: str, given: str) -> str:
    return str(in_child("arena.grading.short.algebra:compare", wanted, given, seconds=_SECONDS))


def _parted(text: str, question: str) -> tuple[str, str]:
    """The formula, with its alternatives as a list, and its unit."""
    text = _AND.sub(", ", text[: _MAX_LENGTH + 1].rstrip(".。 ")).replace(" ,", ",")
    for end in re.finditer(r"[\d})π]|\\pi", text):
        unit = text[end.end() :]
        is_words = bool(re.fullmatch(r"(?: [a-z]{4,})+", unit)) or is_known(unit)
        if re.fullmatch(r" ?[A-Za-z]|_.*", unit):
            # The h of `2\pi h` is no hour, unless the question measures in it.
            is_words &= bool(re.search(rf"\d {re.escape(unit.strip())}\b|metre|meter", question))
        if is_words and unit_after(text, end.end(), question) == unit:
            return text[: end.end()], unit
    return text, ""


def _is_maths(text: str) -> bool:
    return 0 < len(text) <= _MAX_LENGTH and not _WORD.search(_NOT_WORDS.sub("+", text))
