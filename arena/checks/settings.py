"""The settings that a check takes, described well enough for a form to be built from them."""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from arena.checks.families.common.strict_json import NotJson, parse

# How a form asks for the value.
Form = Literal["text", "long-text", "list", "number", "range", "boolean", "json"]


class BadSetting(ValueError):
    """The message completes "its value …"."""

    def __init__(self, complaint: str, setting: str = "value") -> None:
        super().__init__(complaint)
        self.setting = setting


@dataclass(frozen=True)
class Setting:
    name: str
    form: Form
    description: str
    # Gives the value in the form that the check uses, or raises BadSetting.
    read: Callable[[Any], Any]
    required: bool = False
    # Only admins see it.
    secret: bool = False


def text(value: Any) -> str:
    """A number counts, and is written as JSON writes it."""
    if isinstance(value, str):
        return value
    if isinstance(value, int | float):
        return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value)
    raise BadSetting("must be text")


def filled_text(value: Any) -> str:
    if not (written := text(value)):
        raise BadSetting("may not be empty")
    return written


def names(value: Any) -> list[str]:
    """A list, or text with commas between its entries."""
    entries = value.split(",") if isinstance(value, str) else value
    if not isinstance(entries, list) or not all(isinstance(each, str | int | float) for each in entries):
        raise BadSetting("must be a list of texts")
    return [name for each in entries if (name := text(each).strip())]


def decoded(value: Any) -> Any:
    """A table's cell holds JSON as text. Any other text stays as it is."""
    if isinstance(value, str):
        with suppress(NotJson):
            return parse(value.strip() or "null")
    return value


def amount(value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise BadSetting("must be a number that is not negative")
    return number


def boolean(value: Any) -> bool:
    if not isinstance(value, bool):
        raise BadSetting("must be true or false")
    return value
