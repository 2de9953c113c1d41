"""The placeholders in a check's value."""

from collections.abc import Mapping
from typing import Any

from arena.checks.base import Spec
from arena.checks.settings import decoded
from arena.checks.table import check_named
from arena.core.nested import texts_in
from arena.grading.placeholders import fill, placeholders

_MAX_DEPTH = 20


def fillable_texts(spec: Spec) -> list[str]:
    """The value, or the texts inside it, unless it is secret."""
    if any(setting.secret for setting in check_named(spec["type"]).settings):
        return []
    return list(texts_in(spec.get("value"), _MAX_DEPTH))


def filled(spec: Spec, values: Mapping[str, str], cells: Mapping[str, Any]) -> Spec:
    """`values` has each placeholder's text, and `cells` the row's columns with their own types."""
    value = spec["value"]
    takes_list = check_named(spec["type"]).settings[0].form == "list"
    if takes_list and isinstance(listed := decoded(_cell(value, cells)), list):
        return {**spec, "value": listed}

    def within(part: Any, depth: int) -> Any:
        if isinstance(part, dict) and depth < _MAX_DEPTH:
            return {name: within(inner, depth + 1) for name, inner in part.items()}
        if isinstance(part, list) and depth < _MAX_DEPTH:
            return [within(inner, depth + 1) for inner in part]
        if not isinstance(part, str) or not placeholders(part, values):
            return part
        return _cell(part, cells) if _is_cell(part, cells) else fill(part, values)

    def entry(part: Any) -> Any:
        return fill(part, values) if isinstance(part, str) else within(part, 0)

    return {**spec, "value": list(map(entry, value)) if isinstance(value, list) else entry(value)}


def _is_cell(text: Any, cells: Mapping[str, Any]) -> bool:
    return isinstance(text, str) and text[:1] + text[-1:] == "{}" and text[1:-1] in cells


def _cell(text: Any, cells: Mapping[str, Any]) -> Any:
    return cells[text[1:-1]] if _is_cell(text, cells) else None
