"""Names in a check's settings that meet nothing, and so are probably misspelt."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from itertools import islice

from arena.checks.base import quoted
from arena.core.notices import Notice

_MOST_SHOWN = 5
_MOST_COMPARED = 1000


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    compared = [each[:200] for each in islice(known, _MOST_COMPARED)]
    return next(iter(get_close_matches(name[:200], compared, 1, likeness)), None)


def unmet(check: str, setting: str, meant: Mapping[str, str | None]) -> Iterator[Notice]:
    """`meant` has for each such name the one that it resembles, if any."""
    for name, like in islice(meant.items(), _MOST_SHOWN):
        yield Notice(
            "name-unmet",
            "In the check {check}, {setting} names {name}, which matches nothing.{hint}",
            check=check,
            setting=setting,
            name=quoted(name, 60),
            hint=Notice("name-meant", " Is {name} meant?", name=quoted(like, 60)) if like else "",
        )
