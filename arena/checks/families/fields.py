"""Extraction: the fields of the reply's JSON object, against those of the key."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Self

from arena.checks.base import NO_REPLY, Check, Context
from arena.checks.families.common.amounts import TOLERANCE, Tolerance, as_amount
from arena.checks.families.common.strict_json import NotJson, parse
from arena.checks.families.common.wording import is_other_wording, plain
from arena.checks.settings import BadSetting, Setting, decoded, names
from arena.checks.shares import Share
from arena.checks.slips import nearest, unmet
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item, Kind
from arena.core.notices import Notice
from arena.grading.placeholders import names_in
from arena.grading.prompts import is_chinese
from arena.grading.verdicts import json_objects

MAX_FIELDS = 200
MAX_DEPTH = 20
MAX_ANSWER_LENGTH = 2000
Path = tuple[str, ...]


def _object(value: Any) -> dict[str, Any]:
    try:
        found = parse(value) if isinstance(value, str) else value
    except NotJson:
        found = None
    if not isinstance(found, dict) or not found:
        raise BadSetting("must be a JSON object with fields, as must the row's answer where it stands in")
    return found


def _key_of(item: Item) -> dict[str, Any] | None:
    try:
        return _object(item.answers[0]) if item.kind is Kind.SHORT and item.answers[0][:1] == "{" else None
    except BadSetting:
        return None


def _leaves(value: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if isinstance(value, dict) and value and len(path) < MAX_DEPTH:
        for name, inner in value.items():
            yield from _leaves(inner, (*path, name))
    else:
        yield path, value


def _names(outline: Any, prefix: str = "") -> Iterator[str]:
    """Each field as `ignore` names it. A list's entries go by the list's name."""
    if isinstance(outline, list):
        yield from _names(outline[0], prefix)
    for name, inner in outline.items() if isinstance(outline, dict) else ():
        yield prefix + name
        yield from _names(inner, f"{prefix}{name}.")


def _outline(known: Any, value: Any, depth: int = 0) -> Any:
    """`known`, widened to the form of `value`. It shows no value, nor how many entries a list has."""
    if isinstance(value, dict) and depth < MAX_DEPTH:
        outline = known if isinstance(known, dict) else {}
        for name, inner in value.items():
            if name in outline or len(outline) <= MAX_FIELDS:
                outline[name] = _outline(outline.get(name), inner, depth + 1)
        return outline
    if isinstance(value, list) and depth < MAX_DEPTH:
        entry = known[0] if isinstance(known, list) else "..."
        for each in value:
            entry = _outline(entry, each, depth + 1)
        return [entry]
    return known or "..."


def _plain_name(name: str) -> str:
    return re.sub(r"[\s_-]", "", str(name).casefold())


def _at(given: Any, path: Path) -> Any:
    for name in path:
        fields = given if isinstance(given, dict) else {}
        alike = (value for key, value in fields.items() if _plain_name(key) == _plain_name(name))
        given = fields[name] if name in fields else next(alike, None)
    return given


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)[:200]


class Fields(Check):
    type = "fields"
    description = "the reply's JSON object has every field of the answer, however it is written"
    settings = (
        Setting("value", "json", "The object. Empty: the row's answer.", _object),
        TOLERANCE,
        Setting("ignore", "list", "Fields that do not count, such as notes or address.line2.", names),
    )

    @classmethod
    def survey(cls, items: Iterable[Item]) -> dict[str, Any] | None:
        """The form of all answers together, so that no prompt tells which fields its own row has."""
        outline: dict[str, Any] = {}
        for key in filter(None, map(_key_of, items)):
            _outline(outline, key)
        return outline if sum(1 for _ in _leaves(outline)) <= MAX_FIELDS else None

    @classmethod
    def fits(cls, items: Sequence[Item], context: Context) -> bool:
        return all(map(_key_of, items))

    @classmethod
    def cautions(cls, uses: Iterable[tuple[Self, Item]]) -> Iterator[Notice]:
        ignored: dict[str, None] = {}
        unfilled: dict[str, str | None] = {}
        fields: dict[str, str] = {}
        for check, item in uses:
            if check._ignored:
                ignored |= dict.fromkeys(check.values["ignore"])
                fields |= {_plain_name(name): name for name in _names(_outline(None, check._key(item)))}
            for _, value in _leaves(check.values.get("value")):
                if isinstance(value, str) and value not in unfilled and value[1:-1] in names_in(value):
                    unfilled[value] = nearest(value, (f"{{{column}}}" for column in item.columns))
        idle = [name for name in ignored if _plain_name(name) not in fields][:MAX_FIELDS]
        yield from unmet(cls.type, "ignore", {name: nearest(name, fields.values(), 0.5) for name in idle})
        yield from unmet(cls.type, "value", unfilled)

    @classmethod
    def summary(cls) -> "ByField":
        return ByField()

    @property
    def needs_key(self) -> bool:
        return "value" not in self.values

    def inspect(self, item: Item) -> None:
        if not self._expected(item):
            raise BadSetting("leaves no field to compare", "ignore")

    def instruction(self, item: Item) -> str:
        outline = (self.needs_key and self.context.survey) or _outline(None, self._key(item))
        if all(name in self.context.own_words for name in outline):
            return ""
        form = json.dumps(outline, ensure_ascii=False)
        if is_chinese(item):
            return f"\n请根据以上内容填写这些字段，只回答一个 JSON 对象：{form}"
        return f"\nFill in these fields from the text above, and reply with the JSON object alone: {form}"

    def model_answer(self, item: Item) -> str:
        return json.dumps(self._key(item), ensure_ascii=False)

    def verdict(self, case: Case, services: Services) -> Verdict:
        expected = self._expected(case.item)
        if not (objects := json_objects(case.reply)) or (case.truncated and _is_left_open(case.reply)):
            return self.missed(case.item)._replace(reason="The reply holds no whole JSON object.")
        # The last of those that name the most fields: an earlier one may be a draft, or the form repeated.
        given = max(
            reversed(objects), key=lambda each: sum(_at(each, path[:1]) is not None for path in expected)
        )
        if _lists_several(case.reply):
            return self.missed(case.item)._replace(reason="The reply is a list of several objects, not one.")
        right = {path: self._same(_at(given, path), value, path) for path, value in expected.items()}
        faults = [
            f"{'.'.join(path)} is {'missing' if (found := _at(given, path)) is None else _shown(found)}"
            f", not {_shown(expected[path])}"
            for path, is_right in right.items()
            if not is_right
        ]
        reason = f"The field {'; '.join(faults[:10])}." if faults else "Every field is right."
        answer = json.dumps(given, ensure_ascii=False)[:MAX_ANSWER_LENGTH]
        return Verdict(not faults, reason, answer, detail={".".join(path): ok for path, ok in right.items()})

    def missed(self, item: Item) -> Verdict:
        return Verdict(
            False, NO_REPLY, unread=True, detail={".".join(path): False for path in self._expected(item)}
        )

    def _key(self, item: Item) -> dict[str, Any]:
        return _object(item.answers[0] if self.needs_key else self.values["value"])

    @cached_property
    def _ignored(self) -> set[str]:
        return set(map(_plain_name, self.values.get("ignore", ())))

    def _counts(self, path: Path) -> bool:
        return not any(_plain_name(".".join(path[: end + 1])) in self._ignored for end in range(len(path)))

    def _expected(self, item: Item) -> dict[Path, Any]:
        return {path: value for path, value in _leaves(self._key(item)) if self._counts(path)}

    def _same(self, given: Any, expected: Any, path: Path) -> bool:
        if isinstance(expected, list | dict) and not expected:
            return given is None or given == expected
        if isinstance(expected, list):
            is_as_long = isinstance(given, list) and len(given) == len(expected)
            return is_as_long and all(self._same(*pair, path) for pair in zip(given, expected, strict=True))
        if isinstance(expected, dict):
            inner = ((name, value) for name, value in expected.items() if self._counts((*path, name)))
            alike = (self._same(_at(given, (name,)), value, (*path, name)) for name, value in inner)
            return isinstance(given, dict) and all(alike)
        if (wanted := as_amount(expected)) and (found := as_amount(given)):
            tolerance: Tolerance = self.values.get("tolerance", Tolerance())
            return wanted.shares_unit(found) and tolerance.allows(found.value, wanted.value)
        return plain(given) == plain(expected) or is_other_wording(given, expected, self.context.own_words)


def _lists_several(reply: str) -> bool:
    listed = decoded(reply.strip().strip("`").removeprefix("json")) if "[" in reply[:20] else None
    return isinstance(listed, list) and any(each != listed[0] for each in listed)


def _is_left_open(reply: str) -> bool:
    return reply.count("{") > reply.count("}")


class ByField:
    def __init__(self) -> None:
        self._shares: dict[str, Share] = defaultdict(Share)

    def add(self, detail: Any, cluster: int) -> None:
        for field, passed in detail.items():
            if field in self._shares or len(self._shares) < MAX_FIELDS:
                self._shares[field].add(passed, cluster)

    def figures(self) -> dict[str, Any]:
        return {"fields": [{"field": field, **share.figures()} for field, share in self._shares.items()]}
