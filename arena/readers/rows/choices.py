"""Reads a question's choices from the shapes in which files hold them."""

import hashlib
import re
from typing import Any, NamedTuple

from arena.core.items import LETTERS
from arena.readers.cells import structure_in, text_of
from arena.readers.table import Unusable, quoted

_LABEL = re.compile(r"[(（\[]([A-Za-z])[)）\]][.．:：]?\s*|([A-Za-z]) ?[.．)）、:：]\s*")
_LABEL_IN_TEXT = re.compile(r"(?<![^\s,;，；。？?）])(?:[(（]([A-Za-z])[)）]|([A-Za-z]) ?([.．)）、:：]))")
_OPTIONS_HEADING = re.compile(
    r"^(?:options|choices|answer choices|选项)[:：]?\Z", re.IGNORECASE | re.MULTILINE
)
_ANSWER_CUE = re.compile(r"\s(?:answer|答案) ?[:：]\Z", re.IGNORECASE)
_TRUTH = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}


class Choices(NamedTuple):
    texts: tuple[str, ...] = ()
    # The file's own labels, where they are not A, B, C in order.
    labels: tuple[str, ...] = ()
    # The right ones, where the choices themselves say so.
    marked: tuple[int, ...] | None = None


def from_columns(values: list[Any]) -> Choices:
    return Choices(_checked([text_of(value, "a choice") for value in values]))


def from_value(value: Any) -> Choices:
    value = structure_in(value)
    if isinstance(value, dict):
        return _from_object(value)
    if isinstance(value, list | tuple):
        return _from_list(list(value))
    text = text_of(value)
    if not text:
        return Choices()
    if (split := split_labelled(text)) and not split[0]:
        return Choices(_checked(list(split[1])))
    separators = [separator for separator in "\n|;；" if separator in text]
    if len(separators) != 1 or text[0] in "[{":
        raise Unusable(f'its choices {quoted(text)} are not a JSON list such as ["yes", "no"]')
    return from_columns(list(text.split(separators[0])))


def are_flagged(value: Any) -> bool:
    """Whether a value lists choices that each say if they are right."""
    return isinstance(value, list) and any(
        isinstance(each, dict) and _flag(each) is not None for each in value
    )


def with_distractors(right: str, wrong: list[Any]) -> Choices:
    if not right:
        raise Unusable("it has no answer")
    texts = (right, *filter(None, (text_of(value, "a choice") for value in wrong)))
    _check_count(len(texts))
    return Choices(texts, marked=(0,))


def shuffled(question: str, texts: tuple[str, ...]) -> list[int]:
    """A new order for a question's choices, which is the same on every upload."""
    ranks = [hashlib.sha256((question + text).encode()).digest() for text in texts]
    return sorted(range(len(texts)), key=ranks.__getitem__)


def in_question(question: str) -> tuple[str, Choices] | None:
    """Splits a question that ends with its own lettered options."""
    split = split_labelled(_ANSWER_CUE.sub("", question).rstrip())
    if not split or not split[0] or "\n" in split[1][-1] or not all(split[1]):
        return None
    return _OPTIONS_HEADING.sub("", split[0]).rstrip() or split[0], Choices(split[1])


def has_several_runs(text: str) -> bool:
    labels = [mark[1] or mark[2] for mark in _LABEL_IN_TEXT.finditer(text)]
    return "".join(labels).count("AB") > 1


def split_labelled(text: str) -> tuple[str, tuple[str, ...]] | None:
    """What precedes the last run of options labelled A, B, C in one style, and those options."""
    marks = list(_LABEL_IN_TEXT.finditer(text))
    on_own_lines = [
        mark for mark in marks if text[max(mark.start() - 8, 0) : mark.start()].rstrip(" \t")[-1:] in "\n"
    ]
    run = _last_run(on_own_lines)
    # Several options to a line are accepted only if every label of their style belongs to the run.
    alike = [mark for mark in marks if mark[1]]
    alike = alike if len(alike) > 1 else marks
    if len(whole := _last_run(alike)) == len(alike) > len(run):
        run = whole
    elif run and any(_follows(run, mark) for mark in marks if mark.start() > run[-1].start()):
        return None
    if len(run) < 2:
        return None
    ends = [mark.start() for mark in run[1:]] + [len(text)]
    options = (text[mark.end() : end].strip() for mark, end in zip(run, ends, strict=True))
    if run is whole:
        options = (option.rstrip(",;，； ") for option in options)
    return text[: run[0].start()].strip(), tuple(options)


def _last_run(marks: list[re.Match[str]]) -> list[re.Match[str]]:
    run: list[re.Match[str]] = []
    for mark in marks:
        if (mark[1] or mark[2]) in "Aa":
            run = [mark]
        elif run and _follows(run, mark):
            run.append(mark)
        else:
            run = []
    return run


def _follows(run: list[re.Match[str]], mark: re.Match[str]) -> bool:
    return ord(mark[1] or mark[2]) == ord(run[-1][1] or run[-1][2]) + 1 and bool(mark[1]) == bool(run[0][1])


def _from_list(values: list[Any]) -> Choices:
    if not values or not all(isinstance(value, dict) for value in values):
        return from_columns(values)
    texts = [_first(value, "text", "content", "value", "option", "choice", "answer") for value in values]
    labels = [_first(value, "label", "key", "letter", "id") for value in values]
    flags = list(map(_flag, values))
    if any(flag is not None for flag in flags):
        return _with_flags(texts, [flag or False for flag in flags])
    return _with_labels(texts, labels) if all(labels) else from_columns(texts)


def _from_object(value: dict[Any, Any]) -> Choices:
    texts, labels = _first(value, "text", "choices"), _first(value, "label", "labels")
    if isinstance(texts, list):
        if not isinstance(labels, list) or len(labels) != len(texts):
            raise Unusable("its choices and their labels differ in number")
        return _with_flags(texts, labels) if "choices" in value else _with_labels(texts, labels)
    keys = [text_of(key) for key in value]
    is_labelled = all(len(key) == 1 and key.isascii() and key.isalpha() for key in keys)
    if not is_labelled and all(str(flag).lower() in _TRUTH for flag in value.values()):
        return _with_flags(keys, list(value.values()))
    if not is_labelled and not all(key.isdigit() for key in keys):
        raise Unusable("its choices are an object whose keys are not letters")
    return _with_labels(list(value.values()), keys)


def _first(record: dict[Any, Any], *keys: str) -> Any:
    return next((record[key] for key in keys if record.get(key) is not None), None)


def _flag(record: dict[Any, Any]) -> Any:
    return _first(record, "correct", "is_correct", "isCorrect")


def _with_labels(texts: list[Any], labels: list[Any]) -> Choices:
    names = [text_of(label, "a label").strip("().").upper() for label in labels]
    if len(set(names)) < len(names):
        raise Unusable("two of its choices have the same label")
    if sorted(names) == list(LETTERS[: len(names)]):
        return from_columns([texts[names.index(letter)] for letter in sorted(names)])
    choices = from_columns(texts)
    return choices._replace(labels=tuple(names[: len(choices.texts)]))


def _with_flags(texts: list[Any], flags: list[Any]) -> Choices:
    truths = [_TRUTH.get(str(flag).lower()) for flag in flags]
    choices = from_columns(texts)
    if None in truths or any(truths[len(choices.texts) :]):
        raise Unusable("its choices are not each marked right or wrong")
    return choices._replace(marked=tuple(index for index, truth in enumerate(truths) if truth))


def _checked(texts: list[str]) -> tuple[str, ...]:
    while texts and not texts[-1]:
        texts.pop()
    if not texts:
        return ()
    _check_count(len(texts))
    if "" in texts:
        raise Unusable(f"its choice {LETTERS[texts.index('')]} is empty")
    return _without_labels(texts) if _LABEL.match(texts[0]) else tuple(texts)


def _check_count(count: int) -> None:
    if not 2 <= count <= len(LETTERS):
        raise Unusable(f"a question takes 2 to {len(LETTERS)} choices, and it has {count}")


def _without_labels(texts: list[str]) -> tuple[str, ...]:
    """Drops "(A)", "(B)" only where every choice has its own, so that "B. F. Skinner" keeps his."""
    bare = []
    for letter, text in zip(LETTERS, texts, strict=False):
        label = _LABEL.match(text)
        if not label or (label[1] or label[2]).upper() != letter or label.end() == len(text):
            return tuple(texts)
        bare.append(text[label.end() :])
    return tuple(bare)
