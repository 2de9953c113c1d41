"""The calls of tools that a reply holds, fit to be stored and shown."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from arena.caller.dialects.draft import DraftCall
from arena.core.items import ToolCall

_DEEPEST = 50


def finished_call(call: DraftCall, names: Mapping[str, str], scrub: Callable[[str], str]) -> ToolCall:
    """`names` leads from the name that was sent back to the tool's own."""
    text = "".join(call.pieces)
    try:
        arguments = _scrubbed(json.loads(text.strip() or "{}", strict=False), scrub, _DEEPEST)
        json.dumps(arguments, allow_nan=False)
    except (ValueError, RecursionError):
        arguments = None
    name = names.get(call.name) or scrub(call.name)
    return ToolCall(name, arguments if isinstance(arguments, dict) else scrub(text))


def _scrubbed(value: Any, scrub: Callable[[str], str], depth: int) -> Any:
    if depth == 0:
        raise RecursionError
    if isinstance(value, dict):
        return {scrub(name): _scrubbed(inner, scrub, depth - 1) for name, inner in value.items()}
    if isinstance(value, list):
        return [_scrubbed(inner, scrub, depth - 1) for inner in value]
    return scrub(value) if isinstance(value, str) else value
