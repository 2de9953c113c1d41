"""Values that hold others, as JSON's do."""

from collections.abc import Iterator
from typing import Any


def texts_in(value: Any, levels: int) -> Iterator[str]:
    """The value if it is text, or else the texts inside it, down to so many levels."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list) and levels > 0:
        for inner in value.values() if isinstance(value, dict) else value:
            yield from texts_in(inner, levels - 1)
