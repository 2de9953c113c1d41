"""What a row asks, where its key is letters: one question, several on a passage, or blanks in an order."""

import re
from typing import Any, NamedTuple

from arena.core.items import LETTERS
from arena.readers.cells import structure_in
from arena.readers.rows import keys, lettered
from arena.readers.rows.choices import NO_CHOICES, Choices, by_own_labels
from arena.readers.table import Unusable

_LETTERS = re.compile(r"[A-Z](?:[\s,;，、>→-]*[A-Z]){1,51}")
_BLANK = re.compile(r"_{2,}(?: ?\(?\d+\)? ?_+)?")
_ORDER_MATTERS = re.compile(
    r"\bblanks?\b|\bgaps?\b|\border\b(?! to)|arrange|sequence|空白|填入|排序|顺序", re.I
)
_HAN = re.compile(r"[\u4e00-\u9fff]")


class Asked(NamedTuple):
    question: str
    answer: Any
    choices: Choices


def questions_in(
    question: str, answer: Any, given: Choices, *, needs_choices: bool
) -> tuple[str, list[Asked]]:
    """The passage that the row's questions share, if they are several, and those questions."""
    if given.texts and type(answer) is str and len(answer) == 1:
        return "", [Asked(question, answer, by_own_labels(given) if answer.isalpha() else given)]
    parts = answer if isinstance(answer, list) else [answer]
    letters = keys.letters_in(", ".join(parts).strip()) if all(type(part) is str for part in parts) else None
    sequence = _letters_as_written(answer) if letters is None or len(letters) > 1 else []
    asked = Asked(question, answer, given)
    if given.marked is not None or not (letters or sequence):
        return "", [asked]
    if given.texts:
        asked = Asked(question, answer, by_own_labels(given))
    elif (sequence or len(letters or ()) > 1) and lettered.has_several_runs(question):
        return _several(question, sequence)
    elif split := lettered.in_question(question):
        asked = Asked(split.stem, answer, Choices(split.options))
    elif needs_choices and letters and letters[-1] < 8:
        raise Unusable(NO_CHOICES)
    # As a set, these letters would credit a reply that puts them in the wrong blanks.
    if _is_ordered(asked.question, sequence, asked.choices.texts):
        return "", [
            Asked(_asked_in_order(asked.question, asked.choices.texts), ", ".join(sequence), Choices())
        ]
    return "", [asked if letters or given.texts else Asked(question, answer, given)]


def _several(text: str, letters: list[str]) -> tuple[str, list[Asked]]:
    if not letters or not (found := lettered.several_questions(text, len(letters))):
        raise Unusable("it holds several questions, which are not numbered or not as many as its letters")
    pairs = zip(found[1], letters, strict=True)
    return found[0], [Asked(split.stem, letter, Choices(split.options)) for split, letter in pairs]


def _letters_as_written(answer: Any) -> list[str]:
    """The key's capital letters in its own order, if it is nothing but two or more of them."""
    parts = structure_in(answer)
    text = " ".join(map(str, parts)) if isinstance(parts, list) else str(answer).strip()
    return re.findall("[A-Z]", text) if _LETTERS.fullmatch(text) else []


def _is_ordered(question: str, letters: list[str], choices: tuple[str, ...]) -> bool:
    if not letters or LETTERS.index(max(letters)) >= len(choices) or "".join(letters) in choices:
        return False
    if len(_BLANK.findall(question)) == len(letters):
        return True
    return letters != sorted(set(letters)) and bool(_ORDER_MATTERS.search(question))


def _asked_in_order(question: str, choices: tuple[str, ...]) -> str:
    options = (f"{letter}. {choice}" for letter, choice in zip(LETTERS, choices, strict=False))
    wanted = "请按顺序写出各选项的字母。" if _HAN.search(question) else "Give the options' letters in order."
    return "\n".join((question, *options, wanted))
