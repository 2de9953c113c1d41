"""The ways in which plain text writes a number."""

import re
from fractions import Fraction
from typing import NamedTuple

from arena.grading.languages import any_of, words_for

_SCALES = {
    **dict.fromkeys(words_for("thousand") - {"千", "천"}, 10**3),
    **dict.fromkeys(words_for("million"), 10**6),
    **dict.fromkeys(words_for("billion"), 10**9),
    **dict.fromkeys("万萬만", 10**4),
    **dict.fromkeys("亿億억", 10**8),
    "trillion": 10**12,
}
_SCALE = any_of({word.replace(" ", "[ ]") for word in _SCALES} - {"k"})
NUMBER = re.compile(
    r"""(?<![A-Za-z\d.^_])(?P<minus>(?<![)%])-[£€¥]?|(?<![\d%]\ )(?:minus|negative)\ |负|零下)?
    (?: (?:(?P<whole>\d{1,30})\ ?)?\\frac\{(?P<top>-?\d{1,30})\}\{(?P<bottom>\d{1,30})\}
      | (?<![(\[{,])(?P<continental>(?:\d{1,3}(?:[. ]\d{3}){1,9}|\d{1,30}),(?:\d\d?|\d{4,30})|0,\d{3})(?!,?\d)
      | (?:(?P<units>\d{1,30})\ (?=\d{1,3}/\d))?
        (?P<digits>(?:\d{1,3}(?:[,\ ]\d{3}){1,20}(?!\d)|\d{1,100})(?:\.\d{1,100})?|\.\d{1,100})(?!\d)
        (?: (?:/|\ /\ )(?P<divisor>\d{1,30})(?![\d]|\.\d)
          | (?:[eE]|\ ?(?:\\times|\\cdot|[x×*])\ ?10\^\{?)(?P<exponent>[-+]?\d{1,3})(?!\d)\}? )? )
    (?P<suffix>k\b|\ ?(?:%|percent\b|"""
    + _SCALE
    + r""")|\ out\ of\ (?P<among>[1-9]\d{0,8})\b(?![.,]\d))?""",
    re.X,
)


class Number(NamedTuple):
    text: str
    # Without and with its scale: 25 and 1/4 for "25%".
    face: Fraction
    value: Fraction
    scale: str
    # Where it stands in its text.
    start: int = 0
    end: int = 0

    def matches(self, other: "Number", question: str = "") -> bool:
        """25% answers both 0.25 and 25. "3 million" answers 3 only where the question counts in millions."""
        scale = self.scale or other.scale
        left_out = not (self.scale and other.scale) and (
            scale not in _SCALES or ("thousand" if scale == "k" else scale) in question.lower()
        )
        return self.value == other.value or (left_out and self.face == other.face)


def as_number(text: str) -> Number | None:
    """The number, where plain text is one and nothing else. A code such as 007 is text."""
    match = NUMBER.fullmatch(text.lstrip("£€¥"))
    return _number(match) if match and not re.match(r"0\d", text) else None


def numbers_in(text: str) -> list[Number]:
    return [number for match in NUMBER.finditer(text) if (number := _number(match))]


def _number(match: re.Match[str]) -> Number | None:
    divisor = int(match["bottom"] or match["divisor"] or 1)
    if divisor == 0:
        return None
    if match["continental"]:
        digits = re.sub("[. ]", "", match["continental"]).replace(",", ".")
    else:
        digits = re.sub("[, ]", "", match["top"] or match["digits"])
    value = Fraction(digits) / divisor + int(match["whole"] or match["units"] or 0)
    value *= Fraction(10) ** int(match["exponent"] or 0) * (-1 if match["minus"] else 1)
    suffix = (match["suffix"] or "").strip().lower()
    factor = _SCALES.get(suffix, Fraction(1, int(match["among"] or 100))) if suffix else 1
    return Number(match[0], value, value * factor, suffix, *match.span())
