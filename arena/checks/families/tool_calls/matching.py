"""Whether the calls that a model made are the ones expected, in any order."""

import json
from collections.abc import Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from arena.checks.families.tool_calls import bfcl
from arena.checks.families.tool_calls.tools import Expected, Tool
from arena.core.items import ToolCall

_LONGEST_SHOWN = 120


class Fault(StrEnum):
    NO_CALL = "no_call"
    UNWANTED_CALL = "unwanted_call"
    COUNT = "wrong_count"
    TOOL = "wrong_tool"
    ARGUMENTS = "wrong_arguments"
    NO_REPLY = "no_reply"


class Mismatch(NamedTuple):
    fault: Fault
    reason: str


def mismatch(made: Sequence[ToolCall], expected: list[Expected], tools: list[Tool]) -> Mismatch | None:
    schemas = {tool["function"]["name"]: tool["function"]["parameters"] for tool in tools}
    # Replies that were made elsewhere may have underscores for the dots that providers refuse.
    own_names = {name.replace(".", "_"): name for name in schemas} | {name: name for name in schemas}
    made_names = [own_names.get(call.name, call.name) for call in made]
    expected_names = [call.name for call in expected]
    if sorted(made_names) != sorted(expected_names):
        reason = f"Called {_listed(made_names)}; expected {_listed(expected_names)}."
        return Mismatch(_fault_of_names(made_names, expected_names), reason)
    objections = [
        {
            index: _objection(call.arguments, wanted, schemas.get(wanted.name, {}))
            for index, call in enumerate(made)
            if made_names[index] == wanted.name
        }
        for wanted in expected
    ]
    partners: dict[int, int] = {}
    left = [row for row in range(len(expected)) if not _pair_off(row, objections, partners, set())]
    if not left:
        return None
    objection = next(text for index, text in objections[left[0]].items() if index not in partners)
    return Mismatch(Fault.ARGUMENTS, f"{expected[left[0]].name}: {objection}.")


def _fault_of_names(made: list[str], expected: list[str]) -> Fault:
    if not (made and expected):
        return Fault.UNWANTED_CALL if made else Fault.NO_CALL
    return Fault.TOOL if len(made) == len(expected) else Fault.COUNT


def _pair_off(row: int, objections: list[dict[int, str]], partners: dict[int, int], tried: set[int]) -> bool:
    """A call may suit two expectations, so an earlier one gives way where it has another choice."""
    for index, objection in objections[row].items():
        if not objection and index not in tried:
            tried.add(index)
            if index not in partners or _pair_off(partners[index], objections, partners, tried):
                partners[index] = row
                return True
    return False


def _objection(given: Any, wanted: Expected, parameters: dict[str, Any]) -> str:
    if not isinstance(given, dict):
        return "the arguments are no JSON object"
    schemas = {
        name: each for name, each in parameters.get("properties", {}).items() if isinstance(each, dict)
    }
    if wanted.is_bfcl:
        keys = {name: key for name, key in wanted.arguments.items() if name in schemas}
        needed = [*parameters.get("required", []), *bfcl.needed(wanted.arguments)]
    else:
        # To leave an argument out and to give its default are the same call.
        defaults = {name: schema["default"] for name, schema in schemas.items() if "default" in schema}
        given = defaults | {name: value for name, value in given.items() if value is not None}
        keys = defaults | {name: key for name, key in wanted.arguments.items() if key is not None}
        needed = list(keys)
    if missing := next((name for name in needed if name not in given), None):
        return f"`{missing}` is missing"
    for name, value in given.items():
        if name not in keys:
            return f"`{name[:_LONGEST_SHOWN]}` is not expected"
        if not (
            bfcl.allows(value, keys[name], schemas[name]) if wanted.is_bfcl else _equal(value, keys[name])
        ):
            among = "one of " if wanted.is_bfcl else ""
            return f"`{name}` is {_shown(value)}; expected {among}{_shown(keys[name])}"
    return ""


def _equal(value: Any, key: Any) -> bool:
    if isinstance(value, dict) and isinstance(key, dict):
        return all(_equal(value.get(name), key.get(name)) for name in value.keys() | key.keys())
    if isinstance(value, list) and isinstance(key, list):
        return len(value) == len(key) and all(map(_equal, value, key))
    if isinstance(value, str) and isinstance(key, str):
        return value.casefold().split() == key.casefold().split()
    return isinstance(value, bool) == isinstance(key, bool) and bool(value == key)


def _listed(names: list[str]) -> str:
    return _cut(", ".join(names)) or "no tool"


def _shown(value: Any) -> str:
    return _cut(json.dumps(value, ensure_ascii=False))


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"
