"""Reading the tools on offer and the calls expected, from OpenAI's form or BFCL's."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from arena.checks.settings import BadSetting, decoded

Tool = dict[str, Any]

MAX_TOOLS = 128
MAX_CALLS = 100
MAX_SCHEMA_DEPTH = 20
_LONGEST_NAME = 200
_BFCL_TYPES = {"dict": "object", "float": "number", "tuple": "array", "any": "string"}


class Expected(NamedTuple):
    name: str
    # In BFCL's form, each argument has a list of the values allowed.
    arguments: dict[str, Any]
    is_bfcl: bool = False


def read_tools(written: Any) -> list[Tool]:
    """In OpenAI's form, as they are sent."""
    tools = [_tool(each) for each in _objects(written, "tools", MAX_TOOLS)]
    if not tools:
        raise BadSetting("may not be empty", "tools")
    [(name, count)] = Counter(tool["function"]["name"] for tool in tools).most_common(1)
    if count > 1:
        raise BadSetting(f"has two tools called {name}", "tools")
    return tools


def read_expected(written: Any, tools: list[Tool], setting: str) -> list[Expected]:
    calls = [_expected(each, setting) for each in _objects(written, setting, MAX_CALLS)]
    offered = {tool["function"]["name"] for tool in tools}
    # BFCL ignores the key's name for a row's only tool, and counts a key that nobody can meet as failed.
    if len(offered) == 1:
        calls = [call._replace(name=min(offered)) if call.is_bfcl else call for call in calls]
    if missing := next((call.name for call in calls if call.name not in offered and not call.is_bfcl), None):
        raise BadSetting(f"expects a call of {missing[:_LONGEST_NAME]}, but no tool has that name", setting)
    return calls


def _objects(written: Any, setting: str, most: int) -> list[Mapping[str, Any]]:
    value = decoded(written)
    listed = [] if value is None else [value] if isinstance(value, Mapping) else value
    if not isinstance(listed, list) or not all(isinstance(each, Mapping) for each in listed):
        raise BadSetting("must be a list of JSON objects", setting)
    if len(listed) > most:
        raise BadSetting(f"may have at most {most} entries", setting)
    return listed


def _unwrapped(written: Mapping[str, Any]) -> Mapping[str, Any]:
    inner = written.get("function")
    return inner if isinstance(inner, Mapping) and isinstance(inner.get("name"), str) else written


def _tool(written: Mapping[str, Any]) -> Tool:
    function = _unwrapped(written)
    name = function.get("name")
    if not isinstance(name, str) or not 0 < len(name) <= _LONGEST_NAME:
        raise BadSetting(f"must give each tool a name of at most {_LONGEST_NAME} characters", "tools")
    parameters = decoded(function.get("parameters") or function.get("input_schema") or {})
    if not isinstance(parameters, Mapping) or not _is_well_formed(parameters):
        raise BadSetting(f"must give {name} the JSON Schema of an object as its parameters", "tools")
    kept = {key: function[key] for key in ("description", "strict") if function.get(key) is not None}
    schema = {"type": "object", "properties": {}} | _schema(parameters)
    return {"type": "function", "function": {"name": name, **kept, "parameters": schema}}


def _is_well_formed(parameters: Mapping[str, Any]) -> bool:
    required = parameters.get("required", [])
    return (
        parameters.get("type", "object") in ("object", "dict")
        and isinstance(parameters.get("properties", {}), Mapping)
        and isinstance(required, list)
        and all(isinstance(name, str) for name in required)
    )


def _schema(written: Any, depth: int = 0) -> Any:
    """JSON Schema's own words for those that BFCL takes from Python."""
    if not isinstance(written, Mapping):
        return written
    if depth > MAX_SCHEMA_DEPTH:
        raise BadSetting(f"may nest its parameters at most {MAX_SCHEMA_DEPTH} deep", "tools")
    schema = {key: value for key, value in written.items() if key != "optional"}
    if isinstance(kind := schema.get("type"), str):
        schema["type"] = _BFCL_TYPES.get(kind, kind)
    if isinstance(properties := schema.get("properties"), Mapping):
        schema["properties"] = {
            name: _schema(each, depth + 1) for name, each in properties.items() if each is not None
        }
    if "items" in schema or schema.get("type") == "array":
        schema["items"] = _schema(schema.get("items") or {}, depth + 1)
    return schema


def _expected(written: Mapping[str, Any], setting: str) -> Expected:
    call = _unwrapped(written)
    if isinstance(name := call.get("name"), str):
        if unknown := call.keys() - {"name", "arguments", "id", "call_id", "type"}:
            raise BadSetting(f"gives a call {min(unknown)[:40]}, beside name and arguments", setting)
        if isinstance(arguments := decoded(call.get("arguments")) or {}, dict):
            return Expected(name, arguments)
    elif len(call) == 1:
        [(name, allowed)] = call.items()
        allowed = {} if isinstance(allowed, list) else allowed
        if isinstance(allowed, dict) and all(isinstance(values, list) for values in allowed.values()):
            return Expected(name, allowed, is_bfcl=True)
    raise BadSetting('must have each call as {"name": "…", "arguments": {…}}, or in BFCL\'s form', setting)
