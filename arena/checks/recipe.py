"""How a dataset's rows are asked, and the checks that a reply must pass."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from arena.checks.base import quoted
from arena.checks.binding import kind_of
from arena.checks.families.tool_calls.check import ToolCalls
from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind

MAX_RECIPE_LENGTH = 100_000
MAX_CHECKS = 50
MASK = "********"
_TEXTS = ("system", "template", "rubric", "answer")
_KEYS = (*_TEXTS, "checks", "judgeId", "unsure", "tools")
_UNSTORABLE = re.compile(r"\\u0000|[\ud800-\udfff]")


@dataclass(frozen=True)
class Recipe:
    system: str | None = None
    template: str | None = None
    checks: tuple[dict[str, Any], ...] = ()
    judge_id: int | None = None
    # Replaces ours, for open prompts.
    rubric: str | None = None
    unsure: str | None = None
    # The column that holds the key, where the file was not read that way.
    answer: str | None = None

    @classmethod
    def parse(cls, written: Any) -> Self:
        """From what a user wrote. Whether it suits the rows is for `preparing` to say."""
        if not isinstance(written, Mapping):
            raise _refusal('A recipe is an object, such as {"checks": [{"type": "label"}]}.')
        _check_storable(written)
        given = {key: value for key, value in written.items() if value not in (None, "")}
        if unknown := [key for key in given if key not in _KEYS]:
            raise _refusal(
                f"The recipe's key {quoted(unknown[0], 40)} is unknown. It takes {', '.join(_KEYS)}."
            )
        if wrong := [key for key in _TEXTS if not isinstance(given.get(key, ""), str)]:
            raise _refusal(f"The recipe's {wrong[0]} must be text.")
        if given.get("unsure", "judge") != "judge":
            raise _refusal('The recipe\'s unsure must be "judge", or absent.')
        if not (judge := str(given.get("judgeId", "1"))).isdecimal() or len(judge) > 10:
            raise _refusal("The recipe's judgeId must be a model's id.")
        if not isinstance(checks := given.get("checks", []), list) or len(checks) > MAX_CHECKS:
            raise _refusal(f"The recipe's checks must be a list of at most {MAX_CHECKS}.")
        given["checks"] = [{"type": spec} if isinstance(spec, str) else spec for spec in checks]
        for spec in given["checks"]:
            kind_of(spec)
        if "tools" in given:
            given["checks"] = _with_tools(given["checks"], given["tools"])
        return cls.restore(given)

    @classmethod
    def restore(cls, stored: Mapping[str, Any]) -> Self:
        judge_id = int(stored["judgeId"]) if "judgeId" in stored else None
        texts = {key: stored.get(key) for key in (*_TEXTS, "unsure")}
        return cls(checks=tuple(stored.get("checks", ())), judge_id=judge_id, **texts)

    def as_json(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in (*_TEXTS, "unsure")} | {"judgeId": self.judge_id}
        return {key: value for key, value in values.items() if value is not None} | {
            "checks": list(self.checks)
        }

    def masked(self) -> Self:
        return replace(self, checks=tuple(map(_masked, self.checks)))

    def unmasked(self, stored: "Recipe") -> Self:
        """Clients send back what they were shown, so a masked check stands for the stored one."""
        hidden = [spec for spec in stored.checks if _masked(spec) != spec]

        def original(spec: dict[str, Any]) -> dict[str, Any]:
            at = next((at for at, each in enumerate(hidden) if _masked(each) == spec), None)
            return spec if at is None else hidden.pop(at)

        return replace(self, checks=tuple(map(original, self.checks)))

    def over(self, other: "Recipe") -> Self:
        """This recipe, with what only `other` says, and with the checks of both."""
        checks = [*self.checks, *(spec for spec in other.checks if spec not in self.checks)]
        return self.restore(other.as_json() | self.as_json() | {"checks": checks})

    def keyed(self, item: Item) -> Item:
        """The item with the key that the recipe names. For checks, an open prompt's reference is its key."""
        if self.answer:
            value = item.columns.get(self.answer)
            key = "" if value is None else as_text(value).strip()
        else:
            key = item.example if item.kind is Kind.OPEN and (self.checks or item.checks) else ""
        return with_key(item, [key]) if key and not item.choices else item


def with_key(item: Item, answers: Sequence[str]) -> Item:
    """For a question with choices, `answers` are the right letters."""
    choosing = Kind.MULTIPLE if len(answers) > 1 else item.kind
    return replace(item, kind=choosing if item.choices else Kind.SHORT, answers=tuple(answers))


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)


def _with_tools(checks: list[dict[str, Any]], tools: Any) -> list[dict[str, Any]]:
    """A recipe's `tools` is short for that setting of its `tool-calls` check."""
    calling = [spec for spec in checks if kind_of(spec) is ToolCalls]
    every = checks if calling else [*checks, {"type": ToolCalls.type}]
    return [{"tools": tools} | spec if kind_of(spec) is ToolCalls else spec for spec in every]


def _masked(spec: dict[str, Any]) -> dict[str, Any]:
    return spec | {setting.name: MASK for setting in kind_of(spec).settings if setting.secret}


def _check_storable(written: Mapping[str, Any]) -> None:
    try:
        text = json.dumps(written, ensure_ascii=False, allow_nan=False)
    except (ValueError, TypeError, RecursionError):
        raise _refusal("The recipe holds a value that JSON cannot.") from None
    if len(text) > MAX_RECIPE_LENGTH:
        raise _refusal(f"A recipe has at most {MAX_RECIPE_LENGTH:,} characters.")
    if _UNSTORABLE.search(text.replace("\\\\", "")):
        raise _refusal("The recipe holds a NUL or half of a surrogate pair.")


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="recipe")
