"""A user's JSON Schema. It may hold a pattern or a loop that never ends, so it is applied in a child."""

import json
import re
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from arena.checks.settings import BadSetting
from arena.checks.verdict import NotCarriedOut, Overran
from arena.core.children import ChildFailed, TookTooLong, in_child
from arena.core.errors import InvalidInput
from arena.core.safe_yaml import load_yaml

DEADLINE_SECONDS = 2.0
_OUTSIDE = re.compile(r'"\$(?:ref|dynamicRef|recursiveRef)": "(?!#)')
# jsonschema passes these unless further packages are installed, or passes too much.
_FORMATS = {
    "email": re.compile(
        r"[\w.!#$%&'*+/=?^`{|}~-]+@(?:[a-z0-9](?:[a-z0-9-]*[a-z0-9])?\.)+[a-z0-9-]+", re.I | re.A
    ),
    "uri": re.compile(r"[a-z][a-z0-9+.-]*:[\w.~:/?#\[\]@!$&'()*+,;=%-]+", re.I | re.A),
    "time": re.compile(r"([01]\d|2[0-3]):[0-5]\d:[0-6]\d(\.\d+)?(z|[+-]\d\d(:?\d\d)?)", re.I | re.A),
}


def read_schema(value: Any) -> str:
    """The schema as JSON text, from an object or from text in JSON or YAML."""
    try:
        schema = load_yaml(value) if isinstance(value, str) else value
    except InvalidInput as error:
        raise BadSetting(f"is no schema: {error.message.rstrip('.')}") from None
    if not isinstance(schema, dict):
        raise BadSetting("must be a JSON Schema, which is an object")
    return _checked(json.dumps(schema, default=str))


@lru_cache(maxsize=256)
def _checked(schema: str) -> str:
    from jsonschema import SchemaError

    if _OUTSIDE.search(schema):
        raise BadSetting("has a $ref to another document, and none is ever fetched")
    try:
        _draft(parsed := json.loads(schema)).check_schema(parsed)
    except (SchemaError, RecursionError, OverflowError) as error:
        raise BadSetting(
            f"is no valid schema: {getattr(error, 'message', 'it is too large')[:200]}"
        ) from None
    return schema


def first_complaint(schema: str, candidates: list[Any]) -> str | None:
    """None if any candidate fits."""
    try:
        complaint: str | None = in_child(
            f"{__name__}:_complaint", schema, candidates, seconds=DEADLINE_SECONDS
        )
    except TookTooLong:
        raise Overran(f"The schema ran for over {DEADLINE_SECONDS:g} s, and was stopped.") from None
    except (ChildFailed, RecursionError) as error:
        raise NotCarriedOut(f"The schema could not be applied: {str(error)[:200]}") from None
    return complaint


def _complaint(schema: str, candidates: list[Any]) -> str | None:
    errors: list[Any] = [next(_validator(schema).iter_errors(each), None) for each in candidates]
    if any(error is None for error in errors):
        return None
    return f"at {errors[0].json_path}, {errors[0].message}"[:300]


def _draft(schema: dict[str, Any]) -> Any:
    from jsonschema import Draft7Validator, validators

    return (
        validators.validator_for(schema, Draft7Validator)
        if isinstance(schema.get("$schema"), str)
        else Draft7Validator
    )


@lru_cache(maxsize=256)
def _validator(schema: str) -> Any:
    from referencing import Registry

    # An empty registry has no way to fetch.
    return _draft(parsed := json.loads(schema))(parsed, registry=Registry(), format_checker=_formats())


@cache
def _formats() -> Any:
    from jsonschema import FormatChecker

    def is_moment(value: str) -> bool:
        return bool(_FORMATS["time"].fullmatch(value[11:]) and datetime.fromisoformat(value.upper()))

    checker = FormatChecker()
    for name, fits in (
        {name: form.fullmatch for name, form in _FORMATS.items()} | {"date-time": is_moment}
    ).items():
        checker.checks(name, ValueError)(
            lambda value, fits=fits: not isinstance(value, str) or bool(fits(value))
        )
    return checker
