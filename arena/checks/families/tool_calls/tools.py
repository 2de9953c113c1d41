"""Reading the tools on offer and the calls expected, from OpenAI's form or BFCL's."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

Tool = dict[str, Any]

MAX_TOOLS = 128
MAX_CALLS = 100
_LONGEST_NAME = 64
_BFCL_TYPES = {"dict": "object", "float": "number", "tuple": "array", "any": "string"}


class Expected(NamedTuple):
    name: str
    # In BFCL's form, each argument has a list of the values allowed.
    arguments: dict[str, Any]
    is_bfcl: bool = False


def wire_name(name: str) -> str:
    """Providers refuse the dots in names such as `math.factorial`."""
    return re.sub(r"[^A-Za-z0-9_-]", "_", name)


def read_tools(written: Any) -> list[Tool]:
    """In OpenAI's form, as they are sent. A ValueError says what is wrong with them."""
    tools = [_tool(each) for each in _objects(written, "The tools", MAX_TOOLS)]
    if not tools:
        raise ValueError("There are no tools, in the row's `tools` or in the recipe.")
    [(name, count)] = Counter(tool["function"]["name"] for tool in tools).most_common(1)
    if count > 1:
        raise ValueError(f"Two tools are called {name}.")
    return tools


def read_expected(written: Any, tools: list[Tool]) -> list[Expected]:
    calls = [_expected(each) for each in _objects(written, "The calls expected", MAX_CALLS)]
    offered = {tool["function"]["name"] for tool in tools}
    # BFCL ignores the key's name for a row's only tool, and counts a key that nobody can meet as failed.
    if len(offered) == 1:
        calls = [call._replace(name=min(offered)) if call.is_bfcl else call for call in calls]
    if missing := next((call.name for call in calls if call.name not in offered and not call.is_bfcl), None):
        raise ValueError(f"A call of {missing} is expected, but no tool has that name.")
    return calls


def _decoded(written: Any) -> Any:
    """A table's cell holds JSON as text."""
    if isinstance(written, str):
        with suppress(ValueError, RecursionError):
            return json.loads(written.strip() or "null")
    return written


def _objects(written: Any, what: str, most: int) -> list[Mapping[str, Any]]:
    value = _decoded(written)
    listed = [] if value is None else [value] if isinstance(value, Mapping) else value
    if not isinstance(listed, list) or not all(isinstance(each, Mapping) for each in listed):
        raise ValueError(f"{what} must be a list of JSON objects.")
    if len(listed) > most:
        raise ValueError(f"{what} must number at most {most}.")
    return listed


def _unwrapped(written: Mapping[str, Any]) -> Mapping[str, Any]:
    inner = written.get("function")
    return inner if isinstance(inner, Mapping) and isinstance(inner.get("name"), str) else written


def _tool(written: Mapping[str, Any]) -> Tool:
    function = _unwrapped(written)
    name = function.get("name")
    if not isinstance(name, str) or not 0 < len(name) <= _LONGEST_NAME:
        raise ValueError(f"Each tool needs a `name` of at most {_LONGEST_NAME} characters.")
    parameters = _decoded(function.get("parameters") or function.get("input_schema") or {})
    if not isinstance(parameters, Mapping) or not _is_well_formed(parameters):
        raise ValueError(f"The `parameters` of {name} must be the JSON Schema of an object.")
    kept = {key: function[key] for key in ("description", "strict") if function.get(key) is not None}
    schema = {"type": "object", "properties": {}} | _schema(parameters)
    return {"type": "function", "function": {"name": wire_name(name), **kept, "parameters": schema}}


def _is_well_formed(parameters: Mapping[str, Any]) -> bool:
    required = parameters.get("required", [])
    return (
        parameters.get("type", "object") in ("object", "dict")
        and isinstance(parameters.get("properties", {}), Mapping)
        and isinstance(required, list)
        and all(isinstance(name, str) for name in required)
    )


def _schema(written: Any) -> Any:
    """JSON Schema's own words for those that BFCL takes from Python."""
    if not isinstance(written, Mapping):
        return written
    schema = {key: value for key, value in written.items() if key != "optional"}
    if isinstance(kind := schema.get("type"), str):
        schema["type"] = _BFCL_TYPES.get(kind, kind)
    if isinstance(properties := schema.get("properties"), Mapping):
        schema["properties"] = {name: _schema(each) for name, each in properties.items()}
    if "items" in schema or schema.get("type") == "array":
        schema["items"] = _schema(schema.get("items", {}))
    return schema


def _expected(written: Mapping[str, Any]) -> Expected:
    call = _unwrapped(written)
    if isinstance(name := call.get("name"), str):
        if unknown := call.keys() - {"name", "arguments", "id", "call_id", "type"}:
            raise ValueError(f"A call expected has `name` and `arguments`, and no `{min(unknown)}`.")
        if isinstance(arguments := _decoded(call.get("arguments")) or {}, dict):
            return Expected(wire_name(name), arguments)
    elif len(call) == 1:
        [(name, allowed)] = call.items()
        allowed = {} if isinstance(allowed, list) else allowed
        if isinstance(allowed, dict) and all(isinstance(values, list) for values in allowed.values()):
            return Expected(wire_name(name), allowed, is_bfcl=True)
    raise ValueError('Write each call expected as {"name": "…", "arguments": {…}}, or as BFCL does.')
