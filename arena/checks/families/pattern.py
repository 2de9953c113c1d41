"""A user's regular expression, read as JavaScript reads it, so that promptfoo's keep their meaning."""

import re
from functools import lru_cache
from typing import Any

from arena.checks.base import Check, quoted
from arena.checks.families.text import SPACES
from arena.checks.settings import BadSetting, Setting, filled_text
from arena.checks.verdict import Case, Overran, Services, Verdict
from arena.core.items import Item

DEADLINE_SECONDS = 1.0
_GLANCE_SECONDS = 0.002
MAX_PATTERN_LENGTH = 5_000
# The compiler writes a counted repeat out in full, at 150 bytes a part, and has no deadline.
MAX_WRITTEN_OUT = 10_000

_TOKEN = re.compile(r"\\k<(\w+)>|\\.|\[\^?(?:\\.|[^\]\\])*+\]|\{(\d{1,9})(?:,\d*)?\}|.", re.S)
_IN_CLASS = {r"\d": "0-9", r"\w": "A-Za-z0-9_", r"\s": SPACES, "[": r"\["}
_MEANINGS = {
    **{escape: f"[{members}]" for escape, members in _IN_CLASS.items() if escape != "["},
    **{escape.upper(): f"[^{members}]" for escape, members in _IN_CLASS.items() if escape != "["},
    r"\b": r"(?a:\b)",
    r"\B": r"(?a:\B)",
    "[^]": r"(?s:.)",
    "[]": "(?!)",
}
# With flags at its start, as in (?i), a pattern is none that JavaScript reads, and these keep their meaning.
_LINE_MEANINGS = {".": "[^\n\r\u2028\u2029]", "$": r"\Z"}
_FLAGS = re.compile(r"\(\?[a-z]*[msx]")


def _translated(pattern: str) -> str:
    meanings = _MEANINGS if _FLAGS.search(pattern) else _MEANINGS | _LINE_MEANINGS

    def translate(token: re.Match[str]) -> str:
        if token[1]:
            return f"(?P={token[1]})"
        if token[0] in meanings or len(token[0]) < 3 or token[0][0] != "[":
            return meanings.get(token[0], token[0])
        return "[" + re.sub(r"\\.|\[", lambda member: _IN_CLASS.get(member[0], member[0]), token[0][1:])

    return _TOKEN.sub(translate, pattern)


def _written_out(pattern: str) -> int:
    """How many parts the pattern has, once each counted repeat is multiplied out."""
    groups, last = [0], 0
    for token in _TOKEN.finditer(pattern):
        if token[0] == "(":
            groups.append(0)
            continue
        if token[2]:
            groups[-1] -= last
            last *= max(1, int(token[2]))
        else:
            last = groups.pop() if token[0] == ")" and len(groups) > 1 else 1
        groups[-1] += last
    return sum(groups)


@lru_cache(maxsize=64)
def _compiled(pattern: str) -> Any:
    import regex

    if len(pattern) > MAX_PATTERN_LENGTH:
        raise BadSetting(f"is over {MAX_PATTERN_LENGTH:,} characters long")
    if _written_out(pattern) > MAX_WRITTEN_OUT or re.search(r"\(\?[a-zA-Z]*[xV]|\(\?#", pattern):
        raise BadSetting(f"has comments, or counted repeats that come to over {MAX_WRITTEN_OUT:,} parts")
    try:
        return regex.compile(_translated(pattern), cache_pattern=False)
    except (regex.error, RecursionError, OverflowError, ValueError, KeyError) as error:
        raise BadSetting(f"is no regular expression: {getattr(error, 'msg', error)}") from None


def _search(compiled: Any, text: str) -> Any:
    """Letting other threads run costs more than most searches, so only a slow one does it."""
    try:
        return compiled.search(text, timeout=_GLANCE_SECONDS, concurrent=False)
    except TimeoutError:
        return compiled.search(text, timeout=DEADLINE_SECONDS, concurrent=True)


class Regex(Check):
    type = "regex"
    description = "a regular expression matches somewhere in the reply"
    settings = (Setting("value", "text", "The pattern. Empty: the row's answer.", filled_text),)

    @property
    def needs_key(self) -> bool:
        return "value" not in self.values

    def inspect(self, item: Item) -> None:
        _compiled(self._pattern(item))

    def verdict(self, case: Case, services: Services) -> Verdict:
        pattern = self._pattern(case.item)
        try:
            match = _search(_compiled(pattern), case.reply)
        except (TimeoutError, MemoryError):
            raise Overran(f"The pattern ran for over {DEADLINE_SECONDS:g} s, and was stopped.") from None
        if match:
            return Verdict(True, f"The pattern {quoted(pattern)} matches {quoted(match[0])}.")
        return Verdict(False, f"The pattern {quoted(pattern)} does not match.")

    def _pattern(self, item: Item) -> str:
        return item.answers[0] if self.needs_key else str(self.values["value"])
