"""A vote's time, as programs write it and as spreadsheets save it. One without a zone is in UTC."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from arena.core.errors import InvalidInput

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLOCK = (
    r"(?:[ ,t]+(?P<before>[上下]午)? ?(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<after>[ap]m)?)? ?(?P<zone>z|utc|gmt|[+-]\d\d:?\d\d)?"
)
_EITHER_ORDER = re.compile(rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/]{_YEAR}{_CLOCK}")
_ONE_ORDER = [
    re.compile(rf"(?:[a-z]+day,? |[a-z]{{3}}, )?{date}{_CLOCK}")
    for date in (
        r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?",
        rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_YEAR}",
        rf"(?P<day>\d\d?)[- ]{_MONTH}[- ]{_YEAR}",
        rf"{_MONTH} (?P<day>\d\d?),? {_YEAR}",
    )
]
_GROUPED = re.compile(r"(\d{1,3}([,. '’])\d{3}(?:\2\d{3}){2,})([.,]\d+)?")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:e\+?\d\d?)?")
# A number over a thousand times this is in milliseconds.
_EARLIEST_SECONDS = 10**8
# A spreadsheet counts days from here. Only the years 2000 to 2099 are read so, which a row's number is not.
_DAY_ZERO, _FIRST_DAY, _LAST_DAY = datetime(1899, 12, 30, tzinfo=UTC), 36_526, 73_051


class Times:
    """Reads one file's times. `column` gives them all, and is read only to learn what 01/02/2024 means."""

    def __init__(self, column: Callable[[], Iterable[str]], day_first: bool | None) -> None:
        self._column, self._day_first = column, day_first

    def read(self, text: str) -> datetime:
        with suppress(ValueError, OverflowError, OSError):
            if moment := _counted(text) or _iso(text) or self._written(text):
                return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        raise InvalidInput(
            f"the time {text[:50]!r} is not like 2024-03-14 10:15, nor seconds since 1970. "
            "Rewrite the column, or remove it."
        )

    def _written(self, text: str) -> datetime | None:
        tidy = _tidy(text)
        if found := _EITHER_ORDER.fullmatch(tidy):
            one, other = found["one"], found["other"]
            day, month = (one, other) if one == other or self._is_day_first(text) else (other, one)
            return _moment(found, int(day), int(month))
        if found := next(filter(None, (form.fullmatch(tidy) for form in _ONE_ORDER)), None):
            month = found["month"]
            return _moment(
                found, int(found["day"]), int(month) if month.isdigit() else _MONTHS.index(month) + 1
            )
        return None

    def _is_day_first(self, text: str) -> bool:
        if self._day_first is None:
            dates = filter(None, map(_EITHER_ORDER.fullmatch, map(_tidy, self._column())))
            telling = next((date for date in dates if max(int(date["one"]), int(date["other"])) > 12), None)
            if telling is None:
                raise InvalidInput(
                    f"the time {text[:50]!r} may begin with its day or its month, and no other row tells. "
                    "Give --day-first or --month-first."
                )
            self._day_first = int(telling["one"]) > 12
        return self._day_first


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split())


def _counted(text: str) -> datetime | None:
    text = _tidy(text)
    if grouped := _GROUPED.fullmatch(text):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    if not _NUMBER.fullmatch(text):
        return None
    if (count := float(text.replace(",", "."))) >= _EARLIEST_SECONDS:
        return datetime.fromtimestamp(count / 1000 if count > 1000 * _EARLIEST_SECONDS else count, UTC)
    return _DAY_ZERO + timedelta(seconds=round(count * 86_400)) if _FIRST_DAY <= count < _LAST_DAY else None


def _iso(text: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.fromisoformat(text.replace("/", "-"))
    return None


def _moment(found: re.Match[str], day: int, month: int) -> datetime:
    year, hour = int(found["year"]), int(found["hour"] or 0)
    if half := found["before"] or found["after"]:
        hour = hour % 12 + (12 if half in ("pm", "下午") else 0)
    zone = found["zone"] or ""
    offset = datetime.strptime(zone, "%z").tzinfo if zone.startswith(("+", "-")) else UTC
    start = datetime(year + 2000 * (year < 100), month, day, hour, int(found["minute"] or 0), tzinfo=offset)
    return start + timedelta(seconds=float((found["second"] or "0").replace(",", ".")))
