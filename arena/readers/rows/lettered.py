"""Finds options that are written into a text, each after its letter."""

import re
from itertools import pairwise
from typing import NamedTuple

Mark = re.Match[str]

_LABEL = re.compile(r"(?<![^\s,;，；。？?）])(?:[(（]([A-Za-z])[)）]|([A-Za-z]) ?([.．)）、:：])(?![A-Z]\.))")
# As text from a PDF has them: also straight after the option before. "D.C." and "f(A)" are none.
_GLUED_LABEL = re.compile(r"(?<![A-Za-z\\_^(（])(?:[(（]([A-Z])[)）]|([A-Z]) ?([.．)）、:：])(?![A-Z][.、]))")
_OPTIONS_HEADING = re.compile(
    r"^(?:options|choices|answer choices|选项)[:：]?\Z", re.IGNORECASE | re.MULTILINE
)
_ANSWER_CUE = re.compile(r"\s(?:answer|答案) ?[:：]\Z", re.IGNORECASE)
# Below the last option, a new sentence is more of the question, and anything else is the option, wrapped.
_NEW_SENTENCE = re.compile(r"\n[ \t]*+[A-Z][a-z]*+[ :]|\n.*[?？:：]\Z")
_NUMBER = re.compile(r"(?<![\d.])(?:[(（](\d{1,3})[)）]|(\d{1,3}) ?[.．、)](?!\d\b))")
_MAX_MARKS = 2_000


class Split(NamedTuple):
    stem: str
    options: tuple[str, ...]


def in_question(question: str) -> Split | None:
    """Splits a question that ends with its own options. Its key is a letter, so it is likely to have some."""
    text = _ANSWER_CUE.sub("", question).rstrip()
    splits = [split_labelled(text), *(_split_at(text, run) for run in _runs(text)[-1:])]
    whole = [split for split in splits if split and all(split.options)]
    split = max(whole, key=lambda each: len(each.options), default=None)
    if not split or not split.stem or _NEW_SENTENCE.search(split.options[-1]):
        return None
    return Split(_OPTIONS_HEADING.sub("", split.stem).rstrip() or split.stem, split.options)


def has_several_runs(text: str) -> bool:
    return len(_runs(text)) > 1


def several_questions(text: str, count: int) -> tuple[str, list[Split]] | None:
    """The passage, and the `count` questions that follow it, which must be numbered one after another."""
    runs = _runs(text)[-count:]
    if len(runs) < count:
        return None
    gaps = zip([0, *(run[-1].end() for run in runs)], (run[0].start() for run in runs), strict=False)
    numbers = [{int(m[1] or m[2]): m.start() for m in _NUMBER.finditer(text, *gap)} for gap in gaps]
    firsts = [first for first in numbers[0] if all(first + at in each for at, each in enumerate(numbers))]
    if not firsts:
        return None
    starts = [each[firsts[-1] + at] for at, each in enumerate(numbers)]
    questions = []
    for (start, end), run in zip(pairwise([*starts, len(text)]), runs, strict=True):
        stem, options = _split_at(text, run, start, end)
        # A number alone stands for a blank in the passage.
        questions.append(Split(f"{stem} ____" if _NUMBER.fullmatch(stem) else stem, options))
    return (text[: starts[0]].strip(), questions) if all(all(each.options) for each in questions) else None


def _runs(text: str) -> list[list[Mark]]:
    """Each run of labels A, B, C in one style, passing over whatever looks like a label between them."""
    runs: list[list[Mark]] = []
    open_runs: dict[str, list[Mark]] = {}
    for mark, _ in zip(_GLUED_LABEL.finditer(text), range(_MAX_MARKS), strict=False):
        style = (mark[3] or "").translate(str.maketrans("．）：", ".):"))
        run = open_runs.get(style)
        if _letter(mark) == "A":
            runs.append([mark])
            open_runs[style] = runs[-1]
        elif run and _follows(run, mark):
            run.append(mark)
        elif run and _letter(mark) == _letter(run[-1]) and _starts_line(text, mark):
            run[-1] = mark
    longest = max(map(len, runs), default=0)
    return [run for run in runs if len(run) >= max(2, min(longest, 3))]


def _starts_line(text: str, mark: Mark) -> bool:
    return text[max(mark.start() - 8, 0) : mark.start()].rstrip(" \t")[-1:] in "\n"


def _split_at(text: str, run: list[Mark], start: int = 0, end: int | None = None) -> Split:
    ends = [*(mark.start() for mark in run[1:]), end]
    options = tuple(text[mark.end() : stop].strip() for mark, stop in zip(run, ends, strict=True))
    return Split(text[start : run[0].start()].strip(), options)


def split_labelled(text: str) -> Split | None:
    """What precedes the last unbroken run of options labelled A, B, C in one style, and those options."""
    marks = list(_LABEL.finditer(text))
    run = _last_run([mark for mark in marks if _starts_line(text, mark)])
    # Several options to a line are accepted only if every label of their style belongs to the run.
    alike = [mark for mark in marks if mark[1]]
    alike = alike if len(alike) > 1 else marks
    if len(whole := _last_run(alike)) == len(alike) > len(run):
        run = whole
    elif run and any(_follows(run, mark) for mark in marks if mark.start() > run[-1].start()):
        return None
    if len(run) < 2:
        return None
    stem, options = _split_at(text, run)
    return Split(stem, tuple(option.rstrip(",;，； ") for option in options) if run is whole else options)


def _last_run(marks: list[Mark]) -> list[Mark]:
    run: list[Mark] = []
    for mark in marks:
        if _letter(mark) in "Aa":
            run = [mark]
        elif run and _follows(run, mark):
            run.append(mark)
        else:
            run = []
    return run


def _follows(run: list[Mark], mark: Mark) -> bool:
    return ord(_letter(mark)) == ord(_letter(run[-1])) + 1 and bool(mark[1]) == bool(run[0][1])


def _letter(mark: Mark) -> str:
    return mark[1] or mark[2]
