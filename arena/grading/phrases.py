"""Reads the short text that a reply gives as its answer."""

import re

from arena.grading.declarations import REFUSAL, SHORT_MARKERS, declarations
from arena.grading.text import comparable

_WINDOW = 2000
_MAX_NAME_WORDS = 6
_WRAPPER_END = re.compile(r"\" ?[,}](?= ?\"|$)|</(?:final_)?answer>|<eoa>", re.I)
_EXPLANATION = re.compile(
    r"\. (?=[A-Z])|,? (?:because|since)\b|, (?:as|which)\b| \((?!or\b)(?=[a-z]{2}|\d{4})"
    r"|; (?=(?:it|s?he|they|this)\b)| - (?=[a-z]{2})"
    r"|。|, ?(?:因为|[他她它这])|(?<=[\u4e00-\u9fff])\((?!或)"
)
_YES_OR_NO = re.compile(r"(?:yes|no|true|false|是的?|不是|否)(?=[,!:;])", re.I)
_COPULA = re.compile(r"\b(?:(?:is|are|was|were)(?: (?!not)[a-z]+ by)?|[Ii]t's|[Tt]hat's)\b:? |(?<!不)[是为]")
_WRAPPING = re.compile(r"^(?:the|an?) (?=\w\w)|^[<\[](?=[^\W\d]{2}[\w ]*[>\]]$)|(?<=[^\W\d]{2})[>\]]$", re.I)
_MEASURE = re.compile(
    r"(-?\d[\d.,/]*)(?: (?=[a-z]\b)| ?(?![a-z]\b))"
    r"((?:[kcm]?[mglsjwvn]|k?hz|k?pa|mol|mph|ft|lbs?|°[cf]?)(?:\^\d)?"
    r"(?:/\w{1,3}(?:\^\d)?)?|(?:dollar|cent|degree|second|minute|hour|day|week|month|year|mile|meter|metre)s?"
    r"|[元个岁天人次度倍]|[千厘毫]?[米克]|小时|分钟)",
    re.I,
)


def spellings(accepted: str) -> list[str]:
    """A measure may be given with or without a space before its unit, or without the unit."""
    if measure := _MEASURE.fullmatch(accepted):
        return [f"{measure[1]} {measure[2]}", measure[1] + measure[2], measure[1]]
    return [accepted]


def read_phrases(text: str, *, question: str, truncated: bool) -> list[str]:
    """The reply's one answer, as written and then without the words around it; empty if it gives none."""
    firm, conditional = declarations(text, SHORT_MARKERS, _WINDOW)
    for declaration in firm if truncated else firm + conditional:
        line = declaration.text.partition("\n")[0]
        if truncated and declaration.start + len(line) == len(text) and not _EXPLANATION.search(line):
            return []
        if line:
            return _trimmings(_WRAPPER_END.split(line, maxsplit=1)[0], question)
    if truncated or not text or text.endswith(":") or REFUSAL.search(text):
        return []
    lines = text.split("\n")
    if len(lines) == 1 or _YES_OR_NO.match(text):
        return _trimmings(lines[0][:_WINDOW], question)
    # A longer reply declares nothing, unless it begins or ends with a line that is no more than an answer.
    for line in (lines[-1], lines[0]):
        if len(line.split()) <= 3 and len(line) <= 40 and not line.endswith((":", "!")):
            return [*_trimmings(line, question), text]
    return _trimmings(lines[-1][:_WINDOW], question) if _COPULA.search(lines[-1]) else []


def _trimmings(line: str, question: str) -> list[str]:
    statement = _EXPLANATION.split(line, maxsplit=1)[0]
    sides = _COPULA.split(statement)
    phrases = [line, statement, sides[-1]]
    # "Paris is the capital of France": the half that only repeats the question is not the answer.
    asked, words = comparable(question), statement.split(" ", _MAX_NAME_WORDS + 1)
    if len(sides) == 2 and comparable(sides[1]) in asked:
        phrases.append(sides[0])
    elif echo := next((n for n in range(len(words) - 2) if comparable(" ".join(words[n:])) in asked), 0):
        phrases.append(" ".join(words[:echo]))
    if yes_or_no := _YES_OR_NO.match(line):
        phrases.append(yes_or_no[0])
    phrases += [_WRAPPING.sub("", phrase) for phrase in phrases]
    return [phrase.strip() for phrase in phrases if phrase.strip()]
