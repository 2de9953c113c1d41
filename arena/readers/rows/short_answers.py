"""Reads the texts that a short-answer question accepts."""

import re
from typing import Any

from arena.readers.cells import json_text, text_of
from arena.readers.table import NO_ANSWER, Unusable

_AFTER_HASHES = re.compile(r"(?<!\S)####(?!#)([^\n#]+)\Z")
_BOXED = "\\boxed{"
_BARE_BOX = re.compile(r"\\boxed (\w)")
# Beside these, an object's "text" or "value" is the answer. Beside other keys, it is one field of many.
_ABOUT_AN_ANSWER = re.compile(r"text|value|type|idx?|.*(?:start|end|offset|span|alias|normalized|wiki).*")
# A yes-or-no question does not say in which of these words to answer.
_SYNONYMS = ("true yes", "false no", "对 正确 是 √ 對 正確", "错 错误 否 × 錯 錯誤")
VERDICTS = {word: words.split() for words in _SYNONYMS for word in words.split()}


def accepted_answers(value: Any) -> tuple[str, ...]:
    if isinstance(value, dict) and value and not _lists_answers(value):
        return (json_text(value),)
    if isinstance(value, bool):
        value = str(value).lower()
    texts = (_final_answer(text_of(each, "its answer")) for each in _alternatives(value))
    answers = tuple(dict.fromkeys(filter(None, texts)))
    if not answers:
        raise Unusable(NO_ANSWER)
    if len(answers) == 1 and (words := VERDICTS.get(answers[0].lower())):
        return (*answers, *(word for word in words if word != answers[0].lower()))
    return answers


def _lists_answers(value: dict[str, Any]) -> bool:
    keys = {str(key).lower() for key in value}
    return "aliases" in keys or (
        bool(keys & {"text", "value"}) and all(map(_ABOUT_AN_ANSWER.fullmatch, keys))
    )


def _alternatives(value: Any) -> list[Any]:
    if isinstance(value, dict):
        value = {str(key).lower(): each for key, each in value.items()}
        parts = [value[key] for key in ("text", "value", "aliases") if key in value] or [value]
        return [each for part in parts for each in (part if isinstance(part, list) else [part])]
    if isinstance(value, list):
        return [each.get("text", each) if isinstance(each, dict) else each for each in value]
    return [value]


def _final_answer(text: str) -> str:
    """A worked solution declares its result after "####" or in its last box."""
    if text.startswith(('{"', "{'")):
        return text
    if "####" in text and (final := _AFTER_HASHES.search(text)):
        return final[1].strip()
    if _BOXED not in text:
        return boxes[-1] if (boxes := _BARE_BOX.findall(text)) else text
    start = text.rindex(_BOXED) + len(_BOXED)
    depth = 1
    for brace in re.finditer(r"\\.|[{}]", text[start:]):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return text[start : start + brace.start()].strip()
    raise Unusable("its answer's \\boxed{ is not closed")
