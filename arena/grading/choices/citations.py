"""Finds the option that a reply quotes, by letter and wording, where it declares no answer."""

import re
from collections.abc import Iterator

from arena.grading.choices.options import END, LABELLED_LINE, NAME, REJECTION, START, Options
from arena.grading.declarations import is_conditional

_LABEL = re.compile(rf"{START}(?:{NAME}\(?([A-Z]){END}\)?|\(?([A-Z])(?:\)|(?=[.:(])))")
_BRACKETED = re.compile(r"\( ?([A-Z]) ?\)(?=[.。]?$|, (?:since|because|as)\b)", re.M)
_LABEL_AFTER = re.compile(rf" ?\({NAME}?([A-Z])\)")
_NEGATED = re.compile(r"(?:\bnot|n't|\bthan|\bunlike|\bout|\beliminate|不是|排除)(?: be)? ?$", re.I)
_COPULA = re.compile(r"(?:\b(?:is|are)|(?<!不)[是为]):?\s?(?:- )?(?:\( ?)?$")
_DISMISSAL = re.compile(
    r"\b(?:wrong|incorrect|other|others|first|next|tempting|distractors?)\b|其他|其余|错误", re.I
)


def only_cited(text: str, options: Options) -> str | None:
    """The option that is quoted, or heads a line, if no other is and nothing is said against it."""
    cited = {line[1] for line in LABELLED_LINE.finditer(text) if line[1] in options}
    quotations = list(_letter_first(text, options))
    for letter, start, end in quotations if cited or quotations else _wording_first(text, options):
        if _NEGATED.search(text, max(0, start - 20), start) or REJECTION.match(text, end):
            return None
        cited.add(letter)
    return cited.pop() if len(cited) == 1 else None


def stated(text: str, options: Options, question: str) -> int | None:
    """Where the reply says "the capital is C. Paris" or "the capital is (C).", of one option only."""
    bracketed = [(label[1], label.start(1), 0) for label in _BRACKETED.finditer(text) if label[1] in options]
    starts = {
        letter: start
        for letter, start, _ in [*bracketed, *_letter_first(text, options)]
        if _COPULA.search(text, max(0, start - 10), start)
        and not _dismisses(re.split(r"[.。\n]", text[max(0, start - 100) : start].strip())[-1], question)
        and not is_conditional(text, start)
    }
    return starts.popitem()[1] if len(starts) == 1 else None


def _dismisses(subject: str, question: str) -> bool:
    """A word such as "wrong" sets an option aside, unless the question asks in that word."""
    return any(word.lower() not in question.lower() for word in _DISMISSAL.findall(subject))


def _letter_first(text: str, options: Options) -> Iterator[tuple[str, int, int]]:
    for label in _LABEL.finditer(text):
        letter = label[1] or label[2]
        if end := options.end_of_wording(letter, text, label.end()):
            yield letter, label.start(), end


def _wording_first(text: str, options: Options) -> Iterator[tuple[str, int, int]]:
    for label in _LABEL_AFTER.finditer(text):
        wording = options.wordings.get(label[1], "").lower()
        start = max(0, label.start() - len(wording))
        if wording and text[start : label.start()].lower() == wording:
            yield label[1], start, label.end()
