"""JSON as its standard has it, which Python's reader and Python's equality both stretch."""

import json
from typing import Any, NoReturn


class NotJson(ValueError):
    pass


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is no JSON value")


DECODER = json.JSONDecoder(parse_constant=_refuse)


def parse(text: str) -> Any:
    try:
        return DECODER.decode(text)
    except ValueError as error:
        raise NotJson(str(error)) from None
    except RecursionError:
        raise NotJson("it is nested too deeply") from None


def same(first: Any, second: Any) -> bool:
    """Unlike `==`, this does not take true for 1."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same(value, second[key]) for key, value in first.items())
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same, first, second))
    return isinstance(first, bool) == isinstance(second, bool) and bool(first == second)
