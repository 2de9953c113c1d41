"""Calling the right functions with the right arguments. No tool is ever run."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

from arena.checks.base import NO_REPLY, Check
from arena.checks.families.tool_calls.matching import Fault, mismatch
from arena.checks.families.tool_calls.tools import Expected, Tool, read_expected, read_tools
from arena.checks.settings import BadSetting, Setting, decoded
from arena.checks.shares import Share
from arena.checks.slips import nearest, unmet
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item
from arena.core.notices import Notice

_TOOL_COLUMNS = ("tools", "function", "functions")
_CALL_COLUMNS = (
    "ground_truth",
    "expected_calls",
    "expected_tool_calls",
    "expected",
    "tool_calls",
    "calls",
    "answer",
)
_LONGEST_ANSWER = 2000
# A team has a few tools, and wants to see each. A benchmark has a new one in every row.
_MOST_LISTED = 30


def _column(item: Item, names: Sequence[str]) -> str | None:
    return next((name for name in names if name in item.columns), None)


class ToolCalls(Check):
    type = "tool-calls"
    description = "the model calls just the tools expected, with the right arguments, in any order"
    settings = (
        Setting("tools", "json", "The tools, in OpenAI's form, for rows that have none.", read_tools),
        Setting("value", "json", "The calls expected, or [] for none. Empty: the row's tool_calls.", decoded),
    )

    @classmethod
    def reads_columns(cls, items: Sequence[Item]) -> bool:
        # BFCL publishes its questions apart from their keys, and without those every call would be wrong.
        has_keys = any(_column(item, _CALL_COLUMNS) for item in items)
        return has_keys and all(_column(item, _TOOL_COLUMNS) for item in items)

    @classmethod
    def survey(cls, items: Iterable[Item]) -> bool:
        """Whether the file says anywhere what is expected."""
        return any(_column(item, _CALL_COLUMNS) or item.answers for item in items)

    @classmethod
    def cautions(cls, uses: Iterable[tuple[Self, Item]]) -> Iterator[Notice]:
        """No model gives an argument that its tool does not offer. BFCL's keys may hold such, to no harm."""
        meant: dict[str, str | None] = {}
        for check, item in uses:
            tools = check.tools(item)
            taken = {
                each["function"]["name"]: each["function"]["parameters"].get("properties") for each in tools
            }
            for call in check._expected(item, tools):
                if not call.is_bfcl and (offered := taken[call.name]):
                    odd = (name for name in call.arguments if name not in offered and name not in meant)
                    meant |= {name: nearest(name, offered) for name in odd}
        return unmet(cls.type, "value", meant)

    @classmethod
    def summary(cls) -> "ByTool":
        return ByTool()

    def inspect(self, item: Item) -> None:
        self._expected(item, self.tools(item))
        if "value" not in self.values and not self.context.survey:
            raise BadSetting("is needed, since no row has tool_calls or ground_truth. Give [] if none is due")

    def tools(self, item: Item) -> list[Tool]:
        if (column := _column(item, _TOOL_COLUMNS)) and decoded(item.columns[column]):
            return read_tools(item.columns[column])
        if "tools" not in self.values:
            raise BadSetting("is needed where a row has no tools of its own", "tools")
        return list(self.values["tools"])

    def verdict(self, case: Case, services: Services) -> Verdict:
        tools = self.tools(case.item)
        expected = self._expected(case.item, tools)
        found = mismatch(case.tool_calls, expected, tools)
        made = ", ".join(
            f"{name}({json.dumps(given, ensure_ascii=False)})" for name, given in case.tool_calls
        )
        reason = "The calls are those expected." if expected else "No tool was called, as expected."
        if case.truncated and not found and not expected:
            return self.missed(case.item)._replace(reason="The reply was cut off, perhaps before a call.")
        return Verdict(
            not found,
            found.reason if found else reason,
            None if case.truncated else made[:_LONGEST_ANSWER] or None,
            detail=_detail(expected, found and found.fault),
        )

    def missed(self, item: Item) -> Verdict:
        detail = _detail(self._expected(item, self.tools(item)), Fault.NO_REPLY)
        return Verdict(False, NO_REPLY, unread=True, detail=detail)

    def _expected(self, item: Item, tools: list[Tool]) -> list[Expected]:
        if "value" in self.values:
            return read_expected(self.values["value"], tools, "value")
        if column := _column(item, _CALL_COLUMNS):
            return read_expected(item.columns[column], tools, column)
        return read_expected(item.answers[0] if item.answers else None, tools, "answer")


def _detail(expected: list[Expected], fault: Fault | None) -> dict[str, Any]:
    return {"fault": fault, "tools": sorted({call.name for call in expected})}


class ByTool:
    def __init__(self) -> None:
        self._faults: Counter[str] = Counter()
        self._tools: dict[str | None, Share] = defaultdict(Share)

    def add(self, detail: Mapping[str, Any], cluster: int) -> None:
        self._faults.update(filter(None, [detail["fault"]]))
        if len(self._tools) <= _MOST_LISTED:
            for tool in detail["tools"] or [None]:
                self._tools[tool].add(not detail["fault"], cluster)

    def figures(self) -> dict[str, Any]:
        listed = self._tools.items() if len(self._tools) <= _MOST_LISTED else ()
        return {
            "tool_calls": {
                "faults": [{"fault": fault, "count": count} for fault, count in self._faults.most_common()],
                "tools": [{"tool": tool, **share.figures()} for tool, share in listed],
            }
        }
