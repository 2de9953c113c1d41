"""Finds the JSON in a reply that was asked for JSON and may hold more."""

import json
import re
from typing import Any

from arena.core.thoughts import without_thoughts

_COMMENT = r"(?://|\#)[^\n]*+|/\*(?s:.){0,1000}?\*/"
_OBJECT_START = re.compile(rf'\{{\s*+(?:(?:{_COMMENT})\s*+){{0,9}}"')
_TOKEN = re.compile(rf'"(?:[^"\\]|\\(?s:.))*+"|{_COMMENT}|[{{}}\[\],]|[^"{{}}\[\],/#\s]++|\S')
# In JSON that needs mending, `\frac` and `\times` are LaTeX, as `\sqrt` is.
_ESCAPE = re.compile(r'\\(?:(["\\/n]|u[0-9a-fA-F]{4}|[bfrt](?![a-z]))|)')
_STRING = re.compile(r'[{:,] ?"(?:[^"\\\n]|\\.)*+"(?=\s*+[:,}])')
_PYTHON = {"True": "true", "False": "false", "None": "null"}
# Models put raw line breaks inside strings.
_DECODER = json.JSONDecoder(strict=False)
# Each false start may read to the end of the text, so their number bounds the time.
_MAX_FALSE_STARTS = 50
_MAX_MENDED_LENGTH = 20_000


def json_objects(text: str) -> list[dict[str, Any]]:
    """The outermost JSON objects in a reply, in order, leaving out a reasoning model's thoughts.

    LaTeX in a string, comments, trailing commas and Python's `True` are put up with. An object that is cut
    off is not completed: its last value may be only half there.
    """
    # An object may quote a thought's tag, which then must not cut it in two.
    if not text.lstrip().startswith(("{", "```")):
        text = without_thoughts(_STRING.sub(_without_tags, text), anywhere=True)
    objects: list[dict[str, Any]] = []
    position = false_starts = 0
    while false_starts < _MAX_FALSE_STARTS and (start := _OBJECT_START.search(text, position)):
        try:
            found, position = _object_at(text, start.start())
        except (ValueError, RecursionError):
            position = start.end()
            false_starts += 1
        else:
            objects.append(found)
    return objects


def _without_tags(string: re.Match[str]) -> str:
    """The same string to JSON, with each bracket that could open a tag written as an escape."""
    return re.sub(r"(?<!\\)[<\[]", lambda bracket: f"\\u{ord(bracket[0]):04x}", string[0])


def _object_at(text: str, start: int) -> tuple[dict[str, Any], int]:
    try:
        return _DECODER.raw_decode(text, start)
    except ValueError:
        mended, end = _mended(text, start)
        return _DECODER.decode(mended), end


def _mended(text: str, start: int) -> tuple[str, int]:
    tokens: list[str] = []
    depth = 0
    for match in _TOKEN.finditer(text, start, start + _MAX_MENDED_LENGTH):
        token = match[0]
        if token in ("}", "]") and tokens[-1] == ",":
            tokens.pop()
        if token.startswith('"'):
            token = _ESCAPE.sub(lambda escape: escape[0] if escape[1] else r"\\", token)
        if not token.startswith(("//", "/*", "#")):
            tokens.append(_PYTHON.get(token, token))
        depth += (token == "{") - (token == "}")
        if depth == 0:
            return " ".join(tokens), match.end()
    raise ValueError("The object is not closed.")
