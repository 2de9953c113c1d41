"""Reads a question's choices from the shapes in which files hold them."""

import hashlib
import re
from typing import Any, NamedTuple

from arena.core.items import LETTERS
from arena.core.notices import Notice
from arena.readers.cells import structure_in, text_of
from arena.readers.rows.lettered import split_labelled
from arena.readers.table import NO_ANSWER, Unusable, quoted

NO_CHOICES = Notice("row-no-choices", "it has no choices")

_LABEL = re.compile(r"[(（\[]([A-Za-z])[)）\]][.．:：]?\s*|([A-Za-z]) ?[.．)）、:：]\s*")
_STAYS_LAST = re.compile(
    r"\b(?:all|none|both|neither|any|either) (?:of )?(?:the )?"
    r"(?:\w+ )?(?:above|these|those|others|preceding)\b"
    r"|\b(?:all|none) (?:of (?:them|the (?:options|choices|answers))|are (?:correct|true))\W*$"
    r"|^(?:both|neither|all|none)\W*$|(?:以上|上述).{0,6}[都均皆全]",
    re.IGNORECASE,
)
_NAMES_OTHERS = re.compile(
    r"(?i:both |only )?\(?[A-H]\)?"
    r"(?:(?:,|,? and|,? or| &|和|、|与) ?\(?[A-H]\)?)+(?: only)?\.?"
)
_TRUTH = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}


class Choices(NamedTuple):
    texts: tuple[str, ...] = ()
    # The file's own labels, where they are not A, B, C in order.
    labels: tuple[str, ...] = ()
    # The right ones, where the choices themselves say so.
    marked: tuple[int, ...] | None = None


def from_columns(values: list[Any]) -> Choices:
    texts = [value.strip() if isinstance(value, str) else text_of(value, "a choice") for value in values]
    return Choices(_checked(texts))


def from_value(value: Any) -> Choices:
    value = structure_in(value)
    if isinstance(value, dict):
        return _from_object(value)
    if isinstance(value, list | tuple):
        return _from_list(list(value))
    text = text_of(value)
    if not text:
        return Choices()
    if (split := split_labelled(text)) and not split.stem:
        return Choices(_checked(list(split.options)))
    separators = [separator for separator in "\n|;；" if separator in text]
    if len(separators) != 1 or text[0] in "[{":
        raise Unusable(f'its choices {quoted(text)} are not a JSON list such as ["yes", "no"]')
    return from_columns(list(text.split(separators[0])))


def from_flagged(answers: Any) -> Choices:
    """The choices, where what is called the answers lists wrong ones too, and flags each."""
    if not isinstance(answers, list) or not all(isinstance(each, dict) for each in answers):
        return Choices()
    if len(answers) > 1 and all(str(each.get("label")).lower() in _TRUTH for each in answers):
        answers = [{"correct": each["label"]} | each for each in answers]
    return _from_list(answers) if any(_flag(each) is not None for each in answers) else Choices()


def with_distractors(right: str, wrong: list[Any]) -> Choices:
    if not right:
        raise Unusable(NO_ANSWER)
    texts = (right, *filter(None, (text_of(value, "a choice") for value in wrong)))
    _check_count(len(texts))
    return Choices(texts, marked=(0,))


def shuffled(question: str, texts: tuple[str, ...]) -> list[int]:
    """A new order for a question's choices, which is the same on every upload."""
    if any(map(_NAMES_OTHERS.fullmatch, texts)):
        return list(range(len(texts)))
    ranks = [
        (bool(_STAYS_LAST.search(text)), hashlib.sha256((question + text).encode()).digest())
        for text in texts
    ]
    return sorted(range(len(texts)), key=ranks.__getitem__)


def by_own_labels(choices: Choices) -> Choices:
    """Puts choices in the order of the letters that they begin with, which is what a letter key means."""
    if choices.marked is not None or choices.labels or not _LABEL.match(choices.texts[0]):
        return choices
    labels = [label for text in choices.texts if (label := _LABEL.match(text))]
    letters = [(label[1] or label[2]).upper() for label in labels]
    # Two or three names may well begin with those initials.
    are_initials = len(labels) < 4 and any("." in label[0] for label in labels)
    if are_initials or sorted(letters) != list(LETTERS[: len(choices.texts)]):
        return choices
    return from_columns([choices.texts[letters.index(letter)] for letter in sorted(letters)])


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
        raise Unusable(
            Notice("row-empty-choice", "its choice {letter} is empty", letter=LETTERS[texts.index("")])
        )
    return _without_labels(texts) if _LABEL.match(texts[0]) else tuple(texts)


def _check_count(count: int) -> None:
    if not 2 <= count <= len(LETTERS):
        raise Unusable(
            Notice("row-choice-count", "a question takes 2 to 26 choices, and it has {n}", n=count)
        )


def _without_labels(texts: list[str]) -> tuple[str, ...]:
    """Drops "(A)", "(B)" only where every choice has its own, so that "B. F. Skinner" keeps his."""
    bare = []
    for letter, text in zip(LETTERS, texts, strict=False):
        label = _LABEL.match(text)
        if not label or (label[1] or label[2]).upper() != letter or label.end() == len(text):
            return tuple(texts)
        bare.append(text[label.end() :])
    return tuple(bare)
