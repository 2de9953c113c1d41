"""Picks out the part of a reply that states its answer."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from arena.grading.declarations import REFUSAL, SHORT_MARKERS, declarations
from arena.grading.languages import pattern_for
from arena.grading.reply import Reply
from arena.grading.short.prose.cues import is_denied_or_doubted
from arena.grading.text import comparable

_WINDOW = 2000
_WRAPPER_END = re.compile(r"\" ?[,}](?= ?\"|$)|</(?:final_)?answer>|<eoa>", re.I)
_EXPLANATION = re.compile(
    r"\. (?=[A-Z])|,? (?:because|since)\b|, (?:as|which)\b| \((?!or\b)(?=[a-z]{2}|\d{4}|≈|[\d.]+[°%]\))"
    r"|; (?=(?:it|s?he|they|this)\b)| - (?=[a-z]{2})"
    r"|。|, ?(?:因为|[他她它这])|(?<=[\u4e00-\u9fff])\((?!或)"
)
_YES_OR_NO = re.compile(
    r"(?:yes|no|true|false|是的?|不是|否)(?=[,!:;]| (?:it|s?he|they|you|we|I|there)\b)", re.I
)
_COPULA = re.compile(
    r"\b(?:(?:is|are|was|were)(?: (?!not)[a-z]+ by)?|[Ii]t's|[Tt]hat's|equals|at|get|gives)\b:? "
    r"|(?<!不)[是为]"
)
_WRAPPING = re.compile(r"^(?:the|an?) (?=\w\w)|^[<\[](?=[^\W\d]{2}[\w ]*[>\]]$)|(?<=[^\W\d]{2})[>\]]$", re.I)
_CLOSES = re.compile(rf"[」\"]? ?{pattern_for('closes')}[.。]?$")


class Statement(NamedTuple):
    # The declared line, or else all of the reply.
    text: str = ""
    # Its one answer, as written and then without the words around it; none if that cannot be picked out.
    phrases: Sequence[str] = ()
    is_declared: bool = False


def read_statement(reply: Reply, question: str) -> Statement:
    text, truncated = reply.text, reply.truncated
    firm, conditional = declarations(text, SHORT_MARKERS, _WINDOW)
    for declaration in firm if truncated else firm + conditional:
        is_boxed = declaration.marker[0].endswith("{")
        line = (
            declaration.text.replace("\n", " ").strip() if is_boxed else declaration.text.partition("\n")[0]
        )
        if truncated and declaration.start + len(line) == len(text) and not _EXPLANATION.search(line):
            return Statement()
        if line:
            line = _WRAPPER_END.split(line, maxsplit=1)[0]
            return Statement(line, _trimmings(line, question), is_declared=True)
    if truncated or not text or text.endswith(":") or REFUSAL.search(text):
        return Statement()
    return Statement(text[-2 * _WINDOW :], _undeclared(text, question))


def _undeclared(text: str, question: str) -> list[str]:
    lines = text.split("\n")
    if len(lines) == 1 or _YES_OR_NO.match(text):
        return _trimmings(lines[0][:_WINDOW], question)
    # A longer reply declares nothing, unless it begins or ends with a line that is no more than an answer.
    for line in (lines[-1], lines[0]):
        if len(line.split()) <= 3 and len(line) <= 40 and not line.endswith((":", "!")):
            return [*_trimmings(line, question), text[:_WINDOW]]
    return _trimmings(lines[-1][:_WINDOW], question) if _COPULA.search(lines[-1]) else []


def _trimmings(line: str, question: str) -> list[str]:
    statement = _EXPLANATION.split(line, maxsplit=1)[0]
    *lead, predicate = _COPULA.split(statement)
    phrases = [line, statement]
    if not is_denied_or_doubted(" is ".join(lead), "", question):
        phrases.append(predicate)
        # "Paris is the capital of France": the half that only repeats the question is not the answer.
        if len(lead) == 1 and re.search(
            rf"{re.escape(comparable(predicate))}(?![a-z])", comparable(question)
        ):
            phrases += lead
    if yes_or_no := _YES_OR_NO.match(line):
        phrases.append(yes_or_no[0])
    phrases += [_WRAPPING.sub("", _CLOSES.sub("", phrase)) for phrase in phrases]
    return list(dict.fromkeys(phrase.strip() for phrase in phrases if phrase.strip()))
