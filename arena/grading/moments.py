"""The ways in which text writes a day, or a time of day."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from typing import NamedTuple

MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    spelling: number for number, name in enumerate(MONTH_NAMES.split(), 1) for spelling in (name, name[:3])
} | {"sept": 9}
_MONTH, _DAY = rf"(?P<name>{'|'.join(_MONTHS)})\.?", r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_DATES = [
    re.compile(rf"(?<![\da-z./-]){form}(?!\d)", re.I)
    for form in (
        r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)(?:日|T00:00(?::00)?Z?)?(?!T)",
        rf"{_MONTH} {_DAY},? (?P<year>\d{{4}})",
        rf"{_DAY}(?: of |[ -]){_MONTH},?[ -](?P<year>\d{{4}})",
        r"(?P<either>\d\d?)[-/.](?P<other>\d\d?)[-/.](?P<year>\d{4})",
    )
]
_TIME = re.compile(r"(?<![\d:.])(\d\d?)(?::([0-5]\d))?(?![\d:])(?: ?([ap])\.?m\b)?", re.I)
# A task that speaks of the form wants the key's own.
ASKS_FOR_A_FORM = re.compile(
    r"format|convert|rewrite|normali[sz]|\biso\b|yyyy|hh:mm|(?:12|24)-hour|格式", re.I
)


class Moment(NamedTuple):
    written: str
    # Two for 03/05/2024, and for 9:30.
    readings: frozenset[date | time]

    @property
    def is_a_day(self) -> bool:
        return any(isinstance(each, date) for each in self.readings)

    def equals(self, other: "Moment") -> bool | None:
        if self.readings.isdisjoint(other.readings):
            return False
        is_spelled_alike = self.written.lstrip("0") == other.written.lstrip("0")
        return is_spelled_alike or len(self.readings | other.readings) == 1 or None


def as_moment(text: str) -> Moment | None:
    """Where the whole text is one."""
    bare = text.strip().rstrip(".")
    return next((each for each in moments_in(bare[:50]) if each.written == bare), None)


def moments_in(text: str) -> Iterator[Moment]:
    for match in (match for form in _DATES for match in form.finditer(text)):
        if days := frozenset(_days(match.groupdict())):
            yield Moment(match[0], days)
    for match in _TIME.finditer(text):
        if (match[2] or match[3]) and int(match[1]) < (13 if match[3] else 24):
            yield Moment(match[0], frozenset(time(hour, int(match[2] or 0)) for hour in _hours(match)))


def _days(parts: dict[str, str]) -> Iterator[date]:
    if "either" in parts:
        orders = [(parts["either"], parts["other"]), (parts["other"], parts["either"])]
    else:
        orders = [(parts.get("month") or str(_MONTHS.get(parts["name"].lower(), 0)), parts["day"])]
    for month, day in orders:
        with suppress(ValueError):
            yield date(int(parts["year"]), int(month), int(day))


def _hours(match: re.Match[str]) -> list[int]:
    hour = int(match[1])
    if match[3]:
        return [hour % 12 + 12 * (match[3].lower() == "p")]
    return [hour] if hour > 12 or match[1][0] == "0" else [hour % 12, hour % 12 + 12]
