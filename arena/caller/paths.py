"""Finding a value in a JSON document, as `response_path` does."""

import re
from typing import Any

from arena.core.errors import InvalidInput

_STEP = r"[^.\[\]\s]+"
_INDEX = r"\[-?\d{1,6}\]"
_PATH = re.compile(rf"(?:{_STEP}|{_INDEX})(?:\.{_STEP}|{_INDEX})*")


def parse_path(path: str) -> tuple[str, ...]:
    """The steps of `data.choices.0.text`, which may also be written `$.data.choices[0].text`."""
    path = re.sub(r"^\$(\.|(?=\[))", "", path.strip())
    if not _PATH.fullmatch(path):
        raise InvalidInput("response_path must look like data.choices.0.text.", field="response_path")
    return tuple(re.findall(_STEP, path))


def dig(value: Any, *steps: str | int) -> Any:
    """The value at the end of the steps, or None if the document has no such place."""
    for step in steps:
        if isinstance(value, dict):
            value = value.get(step)
        elif isinstance(value, list):
            try:
                value = value[int(step)]
            except (ValueError, IndexError):
                return None
        else:
            return None
    return value
