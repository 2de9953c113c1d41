"""BFCL's rules for one argument, whose key lists the values allowed. They are stricter about types than JSON
Schema is, and blind to case, spaces and some punctuation."""

from collections.abc import Mapping
from typing import Any

_MAY_BE_ABSENT = ""
_TYPES = {"string": str, "integer": int, "number": float, "boolean": bool, "array": list, "object": dict}
_FOLDING = str.maketrans("'", '"', " ,./-_*^")


def needed(keys: Mapping[str, Any]) -> list[str]:
    return [name for name, allowed in keys.items() if _MAY_BE_ABSENT not in _as_list(allowed)]


def allows(value: Any, allowed: list[Any], schema: Mapping[str, Any]) -> bool:
    declared = _declared(schema)
    if declared is float and type(value) is int:
        return value in allowed
    if not _has_type(value, declared, allowed):
        return False
    if declared and _type_of_keys(allowed) not in (declared, None):
        # The key departs from the schema, as where it names a variable, and is taken letter for letter.
        return value in allowed
    if isinstance(value, list):
        return _items_have_type(value, allowed, schema) and any(_same_list(value, key) for key in allowed)
    return any(_same(value, key) for key in allowed)


def _declared(schema: Any) -> type | None:
    return _TYPES.get(str(schema.get("type"))) if isinstance(schema, Mapping) else None


def _type_of_keys(allowed: list[Any]) -> type | None:
    return next((type(key) for key in allowed if key != _MAY_BE_ABSENT), None)


def _has_type(value: Any, declared: type | None, allowed: list[Any]) -> bool:
    return declared is None or type(value) in (declared, _type_of_keys(allowed))


def _items_have_type(items: list[Any], allowed: list[Any], schema: Mapping[str, Any]) -> bool:
    """Inside a list, 1 does not pass for 1.0."""
    declared = _declared(schema.get("items"))
    return any(
        not isinstance(key, list) or all(_has_type(item, declared, key) for item in items) for key in allowed
    )


def _same_list(items: list[Any], key: Any) -> bool:
    if key == _MAY_BE_ABSENT:
        return not items
    return isinstance(key, list) and len(items) == len(key) and all(map(_same, items, key))


def _same(value: Any, key: Any) -> bool:
    if isinstance(value, dict) and isinstance(key, dict):
        return set(needed(key)) <= value.keys() <= key.keys() and all(
            _folded(each) in map(_folded, _as_list(key[name])) for name, each in value.items()
        )
    return bool(_folded(value) == _folded(key))


def _folded(value: Any) -> Any:
    return value.translate(_FOLDING).lower() if isinstance(value, str) else value


def _as_list(allowed: Any) -> list[Any]:
    return allowed if isinstance(allowed, list) else [allowed]
