"""A model's `params`: settings that are merged into the request's body."""

import re
from collections.abc import Mapping
from typing import Any

from arena.caller.dialects import Document
from arena.core.errors import InvalidInput

# These carry the question, name the model, or decide how the reply comes.
_OURS = ("messages", "input", "inputs", "contents", "prompt", "model", "stream")


def check_params(params: Mapping[str, Any]) -> None:
    if taken := next((name for name in params if name.lower() in _OURS), None):
        raise _invalid(f"params cannot set {taken}. Use model_name, or write the whole body in api_data.")
    temperature, cap, effort = map(params.get, ("temperature", "max_tokens", "reasoning_effort"))
    if temperature is not None and not (type(temperature) in (int, float) and 0 <= temperature <= 100):
        raise _invalid("temperature in params must be a number from 0 to 100, or null to send none.")
    if cap is not None and not (type(cap) is int and cap > 0):
        raise _invalid("max_tokens in params must be a whole number above 0.")
    if effort is not None and not isinstance(effort, str):
        raise _invalid('reasoning_effort in params must be a word, such as "low".')


def merged(body: Mapping[str, Any], changes: Mapping[str, Any], *, keep_nulls: bool = False) -> Document:
    """Objects are merged, any other value is replaced, and null takes a value out."""
    result = dict(body)
    for name, value in changes.items():
        # Gemini takes either spelling of a name, but not both.
        if name not in result and (other := snake_case(name)) in result:
            name = other
        if value is None and not keep_nulls:
            result.pop(name, None)
        elif isinstance(value, Mapping) and isinstance(result.get(name), Mapping):
            result[name] = merged(result[name], value, keep_nulls=keep_nulls)
        else:
            result[name] = value
    return result


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


def _invalid(message: str) -> InvalidInput:
    return InvalidInput(message, field="params")
