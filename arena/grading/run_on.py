"""Finds where a model, having answered, makes up another question to answer."""

import re
from collections.abc import Iterator

from arena.grading.declarations import CHOICE_MARKERS, SHORT_MARKERS
from arena.grading.languages import pattern_for
from arena.grading.text import plain_text

_NEW_TURN = re.compile(r"<\|(?:endoftext|im_start|eot_id|user)\|>|\[INST\]")
# A line, or what is glued to the end of a tagged answer.
_LINE = re.compile(r"(?:^|(?<=</answer>))(?:(?!</answer>).){1,600}", re.M)
_HEADED = re.compile(
    rf"[#*\[【 ]{{0,6}}{pattern_for('question')} ?#?\d{{0,3}}(?:[*\]】]{{0,2}} ?[:：]|[*\]】 ]*$)"
)
_ASKS = re.compile(
    r"[?？]|(?:^|[.:：*] )(?:Find|Calculate|Compute|Solve|Evaluate|Determine|Name|Write|Simplify) "
)
# A model that questions its own answer has not finished with ours.
_OWN_WORK = re.compile(
    r"\b(?:I|me|we|let's|you|wait|hmm+|but|so|why|really|sure|right|wrong|make sense|step|answer|check\w*"
    r"|verif\w+|correction|(?:is|does) (?:that|this|it)|what (?:if|about))\b|我|等等|对吗|检查|验证|为什么",
    re.I,
)
_WORD = re.compile(r"\d+|[a-z]{2,}|[^\W\da-z]")
_MAX_QUESTIONS = 20


def before_run_on(reply: str, question: str) -> str | None:
    """The reply up to the question that it made up; None if it made up none, or had not answered by then."""
    asked = set(_WORD.findall(question.lower()))
    for _, (start, headed) in zip(range(_MAX_QUESTIONS), _questions(reply, asked), strict=False):
        opening = plain_text(reply[:start])
        is_bare = 0 < len(opening.split()) <= 4 and not (opening.endswith(":") or _OWN_WORK.search(opening))
        if CHOICE_MARKERS.search(opening) or SHORT_MARKERS.search(opening) or (headed and is_bare):
            return reply[:start]
        if headed:
            # It leads up to its answer by questions of its own.
            return None
    return None


def _questions(reply: str, asked: set[str]) -> Iterator[tuple[int, bool]]:
    """Where each question other than ours begins, and whether its heading calls it one."""
    turn = _NEW_TURN.search(reply)
    for line in _LINE.finditer(reply, 0, turn.start() if turn else len(reply)):
        heading = _HEADED.match(line[0])
        if not heading and (not _ASKS.search(line[0]) or _OWN_WORK.search(line[0])):
            continue
        start = line.start() + (heading.end() if heading else 0)
        posed = reply[start : start + 600].strip().partition("\n")[0]
        words = set(_WORD.findall(posed.lower()))
        if words - asked - {"and"} and (heading or len(words) > 3):
            yield line.start(), bool(heading)
    if turn:
        yield turn.start(), True
