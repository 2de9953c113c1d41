"""Numbers as people write them in a field, and how near one must be to another."""

import re
from decimal import Decimal
from typing import Any, NamedTuple
from unicodedata import normalize

from arena.checks.settings import BadSetting, Setting, amount

_CODES = "USD EUR GBP JPY CNY RMB CHF CAD AUD INR MYR RM SGD HKD KRW BRL SEK NOK DKK PLN"
_UNIT = rf"(?:[A-Z]{{0,2}}[$€£¥₹₩]|{_CODES.replace(' ', '|')}|元|%)"
_WRITTEN = re.compile(
    rf"([-+]?) ?({_UNIT})? ?([-+]?)([\d.,][\d.,' ]{{0,40}}?)(e[-+]?\d{{1,3}})? ?({_UNIT})?", re.I
)
# Each has the whole part, then the fraction. A leading zero makes it a code, such as a postcode.
_FORMS = [
    re.compile(form)
    for form in (
        r"(0?|[1-9]\d*)(?:\.(\d*))?",
        r"([1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?",
        r"(0|[1-9]\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+),(\d+)",
        r"([1-9]\d{0,2}(?:\.\d{3}){2,})()",
    )
]
_SAME_UNIT = {
    "$": "USD",
    "US$": "USD",
    "€": "EUR",
    "£": "GBP",
    "₹": "INR",
    "RM": "MYR",
    "RMB": "CNY",
    "元": "CNY",
}


class Amount(NamedTuple):
    value: Decimal
    unit: str = ""

    def shares_unit(self, other: "Amount") -> bool:
        """One that is left out is the other's, and ¥ is the sign of two currencies."""
        units = {self.unit, other.unit} - {""}
        return len(units) < 2 or units in ({"¥", "JPY"}, {"¥", "CNY"})


def as_amount(value: Any) -> Amount | None:
    """None unless the whole value is one number, perhaps with a currency or a per cent sign."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Amount(number) if (number := Decimal(str(value))).is_finite() else None
    if not isinstance(value, str) or len(value) > 60:
        return None
    if not (written := _WRITTEN.fullmatch(normalize("NFKC", value).replace("−", "-").strip())):
        return None
    sign, before, inner_sign, digits, exponent, after = written.groups("")
    parts = next(filter(None, (form.fullmatch(digits) for form in _FORMS)), None)
    if not parts or not any(parts.groups("")):
        return None
    whole, unit = re.sub(r"\D", "", parts[1]), (before or after).upper()
    number = Decimal(f"{sign or inner_sign}0{whole}.{parts[2] or 0}{exponent}")
    return Amount(number, _SAME_UNIT.get(unit, unit))


class Tolerance(NamedTuple):
    absolute: Decimal = Decimal(0)
    share: Decimal = Decimal(0)

    def allows(self, given: Decimal, expected: Decimal) -> bool:
        return abs(given - expected) <= self.absolute + self.share * abs(expected)


def _tolerance(value: Any) -> Tolerance:
    try:
        if isinstance(value, str) and value.strip().endswith("%"):
            return Tolerance(share=Decimal(str(amount(value.strip()[:-1]))) / 100)
        return Tolerance(absolute=Decimal(str(amount(value))))
    except BadSetting:
        raise BadSetting('must be a number such as 0.01, or a share such as "2%"') from None


TOLERANCE = Setting("tolerance", "text", 'How far a number may be off: 0.01, or "2%".', _tolerance)
