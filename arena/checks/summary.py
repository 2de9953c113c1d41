"""What a run's verdicts add up to."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from arena.checks.shares import Share, Summary
from arena.checks.table import CHECKS

# Rows' own checks may each have a name.
MAX_NAMES = 200
# How to find the replies behind each figure: whether a verdict is among those that a value names.
VERDICT_FILTERS: dict[str, Callable[[Mapping[str, Any], str], bool]] = {
    "failed_check": lambda verdict, name: verdict["name"] == name and verdict["passed"] is False,
    "expected": lambda verdict, label: _detail(verdict, "label", [])[:1] == [label],
    "read": lambda verdict, label: _detail(verdict, "label", [])[1:] == [label],
    "wrong_field": lambda verdict, field: _detail(verdict, "fields", {}).get(field) is False,
}


def _detail(verdict: Mapping[str, Any], type_name: str, absent: Any) -> Any:
    return verdict.get("detail", absent) if verdict["type"] == type_name else absent


class Totals:
    """Each check's share, and what the checks' own summaries add."""

    def __init__(self) -> None:
        self._shares: dict[str, Share] = defaultdict(Share)
        self._types: dict[str, str] = {}
        self._summaries: dict[str, Summary | None] = {}

    def add(self, records: Sequence[Mapping[str, Any]], cluster: int) -> None:
        """One reply's verdicts. Checks of one name pass together."""
        by_name: dict[str, list[bool | None]] = defaultdict(list)
        for record in records:
            by_name[record["name"]].append(record["passed"])
            if len(self._types) < MAX_NAMES:
                self._types.setdefault(record["name"], record["type"])
            if "detail" in record and (summary := self._summary(record["type"])):
                summary.add(record["detail"], cluster)
        for name, passes in by_name.items():
            if name in self._types and (False in passes or None not in passes):
                self._shares[name].add(all(passes), cluster)

    def figures(self) -> dict[str, Any]:
        checks = [
            {"name": name, "type": type_, **self._shares[name].figures()}
            for name, type_ in self._types.items()
        ]
        figures: dict[str, Any] = {"checks": checks}
        for summary in filter(None, self._summaries.values()):
            figures |= summary.figures()
        return figures

    def _summary(self, type_name: str) -> Summary | None:
        if type_name not in self._summaries:
            self._summaries[type_name] = CHECKS[type_name].summary()
        return self._summaries[type_name]
