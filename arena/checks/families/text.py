"""Checks on the reply's text as it stands, with promptfoo's names and verdicts."""

import json
import re
from typing import Any, ClassVar, NamedTuple
from unicodedata import normalize

from arena.checks.base import Check, quoted
from arena.checks.families.common.strict_json import NotJson, parse, same
from arena.checks.settings import BadSetting, Setting, amount, filled_text, text
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item

# JavaScript's white space, which is not quite Python's.
SPACES = "\t\n\v\f\r \xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff"
_WORD = re.compile(f"[^{SPACES}]+")
_ENTRY = re.compile(r'[\s,]*+(?:"((?:[^"\\]|""|\\.)*+)"\s*+(?=,|$)|([^",][^,]*+)|$)', re.S)
_FORMS = ("NFC", "NFD", "NFKC", "NFKD")


def _entries(value: Any) -> list[str]:
    """A list, or text with commas between its entries; an entry that holds a comma is in quotes."""
    if isinstance(value, list) and value:
        return [text(each) for each in value]
    if not isinstance(value, str):
        raise BadSetting("must be a list of texts")
    entries, position = [], 0
    while position < len(value):
        if not (entry := _ENTRY.match(value, position)):
            raise BadSetting("has a quote that is not closed before a comma")
        if entry[1] is not None:
            entries.append(re.sub(r'\\(["\\])|"(")', r"\1\2", entry[1]))
        elif entry[2]:
            entries.append(entry[2].strip())
        position = entry.end()
    if not entries:
        raise BadSetting("may not be empty")
    return entries


def _normal_form(value: Any) -> str | None:
    if not isinstance(value, bool) and value not in _FORMS:
        raise BadSetting(f"must be true, false or one of {', '.join(_FORMS)}")
    return "NFC" if value is True else value or None


_NORMALIZE = Setting("normalizeUnicode", "boolean", "Compare in a Unicode normal form.", _normal_form)
_SOUGHT = Setting("value", "text", "The text to look for. Empty: the row's answer.", filled_text)
_ALL_SOUGHT = Setting("value", "list", "The texts to look for. Empty: the row's answers.", _entries)


class _OnText(Check):
    @property
    def needs_key(self) -> bool:
        return "value" not in self.values

    def wanted(self, item: Item) -> list[Any]:
        if self.needs_key:
            return list(item.answers)
        return self.values["value"] if self.settings[0] is _ALL_SOUGHT else [self.values["value"]]

    def folded(self, value: str) -> str:
        if self.type.startswith("i"):
            return value.lower()
        return normalize(form, value) if (form := self.values.get("normalizeUnicode")) else value


class Equals(_OnText):
    type = "equals"
    description = "the reply is exactly this text, or this JSON"
    settings = (
        Setting(
            "value",
            "text",
            "The whole reply. Empty: the row's answer.",
            lambda value: value if isinstance(value, list | dict) else text(value),
        ),
        _NORMALIZE,
    )

    def verdict(self, case: Case, services: Services) -> Verdict:
        wanted = self.wanted(case.item)
        met = [each for each in wanted if self._equals(each, case.reply)]
        passed, deciding = bool(met), (met or wanted)[0]
        shown = deciding if isinstance(deciding, str) else json.dumps(deciding, ensure_ascii=False)
        return Verdict(passed, f"The reply {'is' if passed else 'is not'} exactly {quoted(shown)}.")

    def _equals(self, wanted: Any, reply: str) -> bool:
        if isinstance(wanted, str):
            return self.folded(wanted) == self.folded(reply)
        try:
            return same(wanted, parse(reply))
        except NotJson:
            return False


class StartsWith(_OnText):
    type = "starts-with"
    description = "the reply begins with this text"
    settings = (_SOUGHT,)

    def verdict(self, case: Case, services: Services) -> Verdict:
        wanted = self.wanted(case.item)
        met = [each for each in wanted if case.reply.startswith(each)]
        begins = "begins" if met else "does not begin"
        return Verdict(bool(met), f"The reply {begins} with {quoted((met or wanted)[0])}.")


class Contains(_OnText):
    type = "contains"
    description = "the reply contains this text"
    settings: ClassVar[tuple[Setting, ...]] = (_SOUGHT, _NORMALIZE)

    def inspect(self, item: Item) -> None:
        if self.needs_key and item.choices:
            raise BadSetting(
                "is absent, and the row's answer is an option's letter, which almost any reply contains. "
                "Use the check answer"
            )

    def verdict(self, case: Case, services: Services) -> Verdict:
        reply = self.folded(case.reply)
        found = {each: self.folded(each) in reply for each in self.wanted(case.item)}
        passed = (all if self.type.endswith("-all") else any)(found.values())
        deciding = ", ".join([quoted(each) for each, is_there in found.items() if is_there == passed][:10])
        return Verdict(passed, f"The reply {'contains' if passed else 'does not contain'} {deciding}.")


class IContains(Contains):
    type = "icontains"
    description = "the reply contains this text, in any case"
    settings = (_SOUGHT,)


class ContainsAny(Contains):
    type = "contains-any"
    description = "the reply contains at least one of these texts"
    settings = (_ALL_SOUGHT,)


class IContainsAny(ContainsAny):
    type = "icontains-any"
    description = "the reply contains at least one of these texts, in any case"


class ContainsAll(ContainsAny):
    type = "contains-all"
    description = "the reply contains all of these texts"


class IContainsAll(ContainsAll):
    type = "icontains-all"
    description = "the reply contains all of these texts, in any case"


class _Bounds(NamedTuple):
    least: float
    most: float


def _bounds(value: Any) -> _Bounds:
    if not isinstance(value, dict):
        return _Bounds(amount(value), amount(value))
    if not value or value.keys() - {"min", "max"}:
        raise BadSetting('must be a number, or an object with "min", "max" or both')
    bounds = _Bounds(amount(value.get("min", 0)), amount(value["max"]) if "max" in value else float("inf"))
    if bounds.least > bounds.most:
        raise BadSetting("has a min above its max")
    return bounds


class WordCount(Check):
    type = "word-count"
    description = "the reply has so many words"
    settings = (
        Setting("value", "range", 'A number, or as in {"min": 5, "max": 50}.', _bounds, required=True),
    )

    def verdict(self, case: Case, services: Services) -> Verdict:
        least, most = self.values["value"]
        words = sum(1 for _ in _WORD.finditer(case.reply))
        place = "too few" if words < least else "too many" if words > most else "within the bounds"
        return Verdict(least <= words <= most, f"The reply has {words:,} words, which is {place}.")
