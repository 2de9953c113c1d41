"""Reads the short text that a reply gives as its answer."""

import re

from arena.grading.declarations import REFUSAL, SHORT_MARKERS, declarations

_WINDOW = 2000
_WRAPPER_END = re.compile(r"\" ?[,}](?= ?\"|$)|</answer>|<eoa>", re.I)
_EXPLANATION = re.compile(
    r"\. (?=[A-Z])|,? (?:because|since)\b|, (?:as|which)\b| \((?=[a-z]{2})| [-–—] (?=[a-z]{2})"
    r"|。|, ?因为"
)
_YES_OR_NO = re.compile(r"(?:yes|no|true|false|是的?|不是|否)(?=[,!:;])", re.I)
_COPULA = re.compile(r"\b(?:is|are|was|were)\b:? |(?<!不)[是为]")
_ARTICLE = re.compile(r"^(?:the|an?) (?=\w\w)", re.I)


def read_phrases(text: str, *, truncated: bool) -> list[str]:
    """The reply's one answer, as written and then without the words around it; empty if it gives none."""
    for declaration in declarations(text, SHORT_MARKERS, _WINDOW):
        line = declaration.text.partition("\n")[0]
        if truncated and declaration.start + len(line) == len(text) and not _EXPLANATION.search(line):
            return []
        if line:
            return _trimmings(_WRAPPER_END.split(line, maxsplit=1)[0])
    if truncated or not text or REFUSAL.search(text):
        return []
    lines = text.split("\n")
    if len(lines) == 1 or _YES_OR_NO.match(text):
        return _trimmings(lines[0][:_WINDOW])
    # A longer reply declares nothing, unless it begins or ends with a line that is no more than an answer.
    for line in (lines[-1], lines[0]):
        if len(line.split()) <= 3 and len(line) <= 40 and not line.endswith((":", "!")):
            return [*_trimmings(line), text]
    return _trimmings(lines[-1][:_WINDOW]) if _COPULA.search(lines[-1]) else []


def _trimmings(line: str) -> list[str]:
    statement = _EXPLANATION.split(line, maxsplit=1)[0]
    phrases = [line, statement, _COPULA.split(statement)[-1]]
    if yes_or_no := _YES_OR_NO.match(line):
        phrases.append(yes_or_no[0])
    phrases += [_ARTICLE.sub("", phrase) for phrase in phrases]
    return [phrase.strip() for phrase in phrases if phrase.strip()]
