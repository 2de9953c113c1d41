"""Reads the texts that a short-answer question accepts."""

import re
from typing import Any

from arena.readers.cells import text_of
from arena.readers.table import Unusable

_AFTER_HASHES = re.compile(r"(?<!\S)####(?!#)([^\n#]+)\Z")
_BOXED = "\\boxed{"


def accepted_answers(value: Any) -> tuple[str, ...]:
    if isinstance(value, bool):
        return ("true", "yes") if value else ("false", "no")
    texts = (_final_answer(text_of(each, "its answer")) for each in _alternatives(value))
    answers = tuple(dict.fromkeys(filter(None, texts)))
    if not answers:
        raise Unusable("it has no answer")
    return answers


def _alternatives(value: Any) -> list[Any]:
    if isinstance(value, dict):
        parts = [value[key] for key in ("text", "value", "aliases") if key in value] or [value]
        return [each for part in parts for each in (part if isinstance(part, list) else [part])]
    if isinstance(value, list):
        return [each.get("text", each) if isinstance(each, dict) else each for each in value]
    return [value]


def _final_answer(text: str) -> str:
    """A worked solution declares its result after "####" or in its last box."""
    if "####" in text and (final := _AFTER_HASHES.search(text)):
        return final[1].strip()
    if _BOXED not in text:
        return text
    start = text.rindex(_BOXED) + len(_BOXED)
    depth = 1
    for brace in re.finditer(r"\\.|[{}]", text[start:]):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return text[start : start + brace.start()].strip()
    raise Unusable("its answer's \\boxed{ is not closed")
