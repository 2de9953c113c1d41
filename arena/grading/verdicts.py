"""Finds the JSON in a reply that was asked for JSON and may hold more."""

import json
import re
from typing import Any

from arena.grading.text import without_thoughts

_OBJECT_START = re.compile(r'\{\s*+"')
# Models put raw line breaks inside strings.
_DECODER = json.JSONDecoder(strict=False)
# Each false start may read to the end of the text, so their number bounds the time.
_MAX_FALSE_STARTS = 50


def json_objects(text: str) -> list[dict[str, Any]]:
    """The outermost JSON objects in a reply, in order, leaving out a reasoning model's thoughts."""
    # An object may quote a thought's tag, which then must not cut it in two.
    if not text.lstrip().startswith(("{", "```")):
        text = without_thoughts(text)
    objects: list[dict[str, Any]] = []
    position = false_starts = 0
    while false_starts < _MAX_FALSE_STARTS and (start := _OBJECT_START.search(text, position)):
        try:
            found, position = _DECODER.raw_decode(text, start.start())
        except (ValueError, RecursionError):
            position = start.end()
            false_starts += 1
        else:
            objects.append(found)
    return objects
