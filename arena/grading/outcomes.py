"""The outcome of one reply to one question."""

import re
from typing import Literal, NamedTuple

from arena.core.items import Item, Kind
from arena.grading.choices import read_letters
from arena.grading.declarations import after_retractions, from_last_doubt
from arena.grading.numeric import as_number, read_number
from arena.grading.phrases import read_phrases, spellings
from arena.grading.text import comparable, plain_text
from arena.grading.verdicts import json_objects

MAX_ANSWER_LENGTH = 200

_NEXT_QUESTION = re.compile(r"^(?:Question|Q|问题|题目) ?\d{0,3}:", re.M)


class Grade(NamedTuple):
    outcome: Literal["correct", "wrong", "unparsed", "truncated"]
    answer: str | None

    @property
    def unsure(self) -> bool:
        """It earns no credit, yet may be right in other words, which only a judge can tell."""
        return isinstance(self, _Unsure)


class _Unsure(Grade):
    """A class and not a third field, so that a grade still unpacks and compares as a pair."""


def grade(item: Item, reply: str, *, truncated: bool = False) -> Grade:
    """Read the answer that `reply` finally declares, and compare it with the item's."""
    if item.kind is Kind.OPEN:
        raise ValueError("An open prompt has no right answer; a judge or a person scores it.")
    text = after_retractions(_answer_field(plain_text(reply)))
    read = _grade_short if item.kind is Kind.SHORT else _grade_choice
    # A base model may answer, then make up another question and answer that too.
    opening, *run_on = _NEXT_QUESTION.split(text, maxsplit=1)
    settled = from_last_doubt(text) if truncated else text
    result = (read(item, opening, True) if run_on else None) or read(item, settled, truncated)
    return result or Grade("truncated" if truncated else "unparsed", None)


def _answer_field(text: str) -> str:
    """A reply that is one JSON object answers in its `answer` field, whatever its other fields say."""
    objects = json_objects(text) if text.startswith("{") and text.endswith("}") else []
    fields = {key.lower(): value for key, value in objects[0].items()} if len(objects) == 1 else {}
    if (answer := fields.get("answer")) is None:
        return text
    return f"Answer: {plain_text(', '.join(map(str, answer if isinstance(answer, list) else [answer])))}"


def _grade_choice(item: Item, text: str, truncated: bool) -> Grade | None:
    letters = read_letters(text, item, truncated=truncated)
    if not letters:
        return None
    if item.kind is Kind.MULTIPLE:
        return _verdict(set(letters) == set(item.answers), letters)
    # The same text may stand under two letters, and is then right under either.
    right_texts = {item.choices[ord(letter) - ord("A")] for letter in item.answers}
    return _verdict(item.choices[ord(letters) - ord("A")] in right_texts, letters)


def _grade_short(item: Item, text: str, truncated: bool) -> Grade | None:
    accepted = [plain_text(answer) for answer in item.answers]
    numbers = [as_number(answer) for answer in accepted]
    words = {comparable(one) for answer in accepted if as_number(answer) is None for one in spellings(answer)}
    question = plain_text(item.question)
    phrases = read_phrases(text, question=question, truncated=truncated) if words else []
    for phrase in phrases:
        if comparable(phrase) in words:
            return _verdict(True, phrase)
    if any(numbers):
        given = read_number(text, question=question, truncated=truncated)
        if given:
            return _verdict(any(given.matches(number, question) for number in numbers if number), given.text)
    return _verdict(False, phrases[0]) if phrases else None


def _verdict(right: bool, answer: str) -> Grade:
    return Grade("correct" if right else "wrong", answer[:MAX_ANSWER_LENGTH])
