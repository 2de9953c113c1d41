"""Compares a reply with a key that is a program's literal, in which case, spaces and signs all count."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from arena.grading.declarations import SHORT_MARKERS, after_retractions, declarations
from arena.grading.grades import Grade, graded
from arena.grading.reply import Reply
from arena.grading.short.formulas import is_formula
from arena.grading.short.phrases import grade_phrase
from arena.grading.short.reading import Reading

_MAX_LENGTH = 10_000
_BOLD_HEADING = re.compile(r"\*\*([^\W\d][\w ]{1,30}?)(?::\*\*|\*\*(?=:|\n))")
_FENCE = re.compile(r"^```\w*\n?", re.M)
_WRAPPED = re.compile(
    r"(`+|\*\*|\$(?=\\|['\"\[(]))(.+)\1|\\(?:text\w*|boxed)\{(.*)\}|(.+)[.。]|(.*)\*\*"
    r"|(.+?['\"\])}`])(?: \([a-z ]+\)|,? (?:because|since|which) .*)"
)
_LEAD = re.compile(r"[^'\"]{0,80}?\b(?:is|returns|prints|gives|be):? |(?:assert )?\w+\(.*\) (?:==|returns) ")
_END = re.compile(r"</(?:final_)?answer>|\[/answer\]", re.I)


class Literal(NamedTuple):
    value: Any

    @property
    def has_text(self) -> bool:
        return bool(re.search("['\"]", repr(self.value)))


def as_literal(text: str) -> Literal | None:
    """The value of a quoted string, list, tuple, set or mapping, as Python or JSON writes it."""
    if not text.startswith(("'", '"', "[", "(", "{", "b'")) or len(text) > _MAX_LENGTH:
        return None
    for parse in (_python, json.loads):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if isinstance(value := parse(text), str | bytes | list | tuple | set | dict):
                return Literal(value)
    return None


def grade_literal(literal: Literal, key: str, reading: Reading) -> Grade | None:
    if (exact := _as_written(literal, reading.reply)) or (is_formula(key) and not literal.has_text):
        return exact
    loose = grade_phrase(key, reading)
    if not (loose and loose.may_be_right):
        return loose
    # Double quotes may be a title's, which a sentence can hold.
    is_title = key.startswith('"')
    if is_title and str(literal.value) in reading.reply.raw:
        return loose
    return graded(None if is_title or not isinstance(literal.value, str) else False, loose.answer or "")


def _as_written(key: Literal, reply: Reply) -> Grade | None:
    """None where the reply holds no answer that could be told from the words around it."""
    if (whole := as_literal(_FENCE.sub("", reply.raw).strip())) and _same(whole.value, key.value):
        return graded(True, repr(whole.value))
    if reply.field is not None and not isinstance(reply.field, str):
        right = _same(reply.field, key.value) or json.dumps(reply.field) == _as_json(key.value)
        return graded(right, json.dumps(reply.field, ensure_ascii=False))
    written = _declared(reply) if reply.field is None else reply.field
    if written is None:
        return None
    for form in _unwrapped(written):
        if form == key.value:
            return graded(True, form)
        if given := as_literal(form):
            return graded(_same(given.value, key.value), form)
    return None


def _declared(reply: Reply) -> str | None:
    """The answer's line, as it was written."""
    text = _FENCE.sub("", _BOLD_HEADING.sub(r"\1:", after_retractions(reply.raw))).strip()
    firm, _ = declarations(text + "\0", SHORT_MARKERS, _MAX_LENGTH)
    if not firm:
        return None if reply.truncated else text.rpartition("\n")[2]
    marker = firm[0].marker
    if marker[0].endswith("{"):
        return text[marker.end() : firm[0].start] + firm[0].text.rstrip("\0")
    line, line_end, _ = text[marker.end() :].removeprefix(":").lstrip().partition("\n")
    closed = line_end or not reply.truncated or as_literal(line)
    return _END.split(line)[0].strip() if closed else None


def _unwrapped(text: str) -> Iterator[str]:
    """The text, then without each layer of markup and of the words that lead up to it."""
    for _ in range(6):
        yield text
        if len(text) > _MAX_LENGTH:
            return
        if wrapped := _WRAPPED.fullmatch(text):
            text = wrapped[wrapped.lastindex or 0].strip()
        elif lead := _LEAD.match(text):
            text = text[lead.end() :]
        else:
            return


def _python(text: str) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return ast.literal_eval(text)


def _as_json(value: Any) -> str | None:
    """JSON has no tuples, and no keys but strings."""
    try:
        return value if isinstance(value, str) else json.dumps(value)
    except TypeError:
        return None


def _same(one: Any, other: Any) -> bool:
    """Python's equality, except that True is not 1."""
    return bool(one == other) and _truths(one) == _truths(other)


def _truths(value: Any) -> int:
    return len(re.findall("True|False", repr(value)))
