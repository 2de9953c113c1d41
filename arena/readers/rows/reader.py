"""One record to one item."""

import re
import sys
from typing import Any

from arena.core.items import Item, Kind, Message
from arena.core.notices import Notice
from arena.readers.cells import as_json, conversation_in, paragraphs_of, structure_in, text_of
from arena.readers.columns import names
from arena.readers.columns.layout import Layout
from arena.readers.limits import Budget
from arena.readers.rows import choices, keys
from arena.readers.rows.checks import read_checks
from arena.readers.rows.questions import questions_in
from arena.readers.rows.settling import Draft
from arena.readers.rows.short_answers import accepted_answers
from arena.readers.table import Place, Record, Unusable

MAX_SUBJECT_LENGTH = 200
_NO_QUESTION = Notice("row-no-question", "it has no question")


class RowReader:
    def __init__(self, layout: Layout, default_subject: str, budget: Budget, *, verbatim: bool) -> None:
        self._layout, self._budget, self._verbatim = layout, budget, verbatim
        self._kept = [(name, as_json(name)) for name in layout.kept]
        self._roles = layout.roles
        self._subjective = layout.subjective
        self._default_subject = default_subject
        self._has_turns = names.plain(layout.roles["question"][0]) in names.CONVERSATIONS
        answer = names.plain(layout.roles.get("answer", ("",))[0])
        self._has_answer_lists = answer in ("answers", "correctanswers", "targets", "references")

    def read(self, place: Place, record: Record) -> list[Item | Draft]:
        columns = {plain: as_json(record[name]) for name, plain in self._kept if name in record}
        checks = read_checks(place, record, self._layout.checks) if self._layout.checks else ()
        preamble, question, later = self._conversation(record)
        subject = self._subject(record)
        passage = self._paragraphs(record, "passage", "its passage")
        answer = self._value(record, "answer")
        options = self._choices(record, answer)
        turns = [turn.content for turn in (*preamble, *later)] if preamble or later else ()
        _check_text(question, subject, passage, *options.texts, *turns)
        if self._subjective or (checks and not options.texts and answer in (None, "", [])):
            example = _check_text(_example(self._value(record, "example"), later))
            follow_ups = tuple(message.content for message in later if message.role == "user")
            return [
                Item(
                    Kind.OPEN,
                    question,
                    (),
                    (),
                    subject,
                    passage,
                    preamble,
                    example,
                    follow_ups,
                    columns,
                    checks,
                )
            ]
        if later:
            raise Unusable("it has several turns, which only an open prompt may have")
        shared, asked = questions_in(question, answer, options, needs_choices="choices" in self._roles)
        if len(asked) > 1:
            passage = "\n\n".join(filter(None, (passage, shared)))
            self._budget.spend(rows=len(asked) - 1, size=(len(asked) - 1) * len(passage))
        entries: list[Item | Draft] = []
        for question, answer, options in asked:
            if options.texts:
                key = keys.read_key(place, _answer_parts(answer, options), options)
                entries.append(
                    Draft(key, question, options.texts, subject, passage, preamble, columns, checks)
                )
            else:
                answers = accepted_answers(structure_in(answer) if self._has_answer_lists else answer)
                _check_text(*answers)
                entries.append(
                    Item(
                        Kind.SHORT,
                        question,
                        (),
                        answers,
                        subject,
                        passage,
                        preamble,
                        columns=columns,
                        checks=checks,
                    )
                )
        return entries

    def _value(self, record: Record, role: str) -> Any:
        for column in self._roles.get(role, ()):
            if (value := record.get(column)) is not None:
                return value
        return None

    def _paragraphs(self, record: Record, role: str, what: str) -> str:
        return paragraphs_of(self._value(record, role), what) if role in self._roles else ""

    def _subject(self, record: Record) -> str:
        value = self._value(record, "subject")
        if isinstance(value, list):
            value = ", ".join(text_of(each, "its subject") for each in value)
        subject = text_of(value, "its subject") or self._default_subject
        if len(subject) > MAX_SUBJECT_LENGTH:
            raise Unusable(f"its subject is over {MAX_SUBJECT_LENGTH} characters long")
        return sys.intern(subject)

    def _conversation(self, record: Record) -> tuple[tuple[Message, ...], str, list[Message]]:
        """What is said before the question, the question, and what is said after it."""
        value = self._value(record, "question")
        if isinstance(value, str) and (self._has_turns or value.startswith(('[{"role"', "[{'role'"))):
            value = structure_in(value)
        system = self._paragraphs(record, "system", "its system message")
        preamble = (Message("system", system),) if system else ()
        if not isinstance(value, list):
            if question := text_of(value, "its question"):
                return preamble, str(value) if self._verbatim else question, []
            raise Unusable(_NO_QUESTION)
        messages = conversation_in(value)
        asked = [index for index, message in enumerate(messages) if message.role == "user"]
        if not messages or (not asked and messages[-1].role == "assistant"):
            raise Unusable(_NO_QUESTION)
        # With no reply between them, a user's turns are asked one after another.
        is_script = self._subjective and all(message.role != "assistant" for message in messages)
        at = len(messages) - 1 if not asked else asked[0] if is_script else asked[-1]
        before, after = messages[:at], messages[at + 1 :]
        before += [message for message in after if message.role == "system"]
        return (*preamble, *before), messages[at].content, [each for each in after if each.role != "system"]

    def _choices(self, record: Record, answer: Any) -> choices.Choices:
        if columns := self._roles.get("choices"):
            if len(columns) == 1:
                return choices.from_value(record.get(columns[0]))
            return choices.from_columns([record.get(column) for column in columns])
        if columns := self._roles.get("distractors"):
            wrong = [record.get(column) for column in columns]
            if len(columns) == 1 and not names.is_distractor(columns[0]):
                wrong = _several(wrong[0])
            return choices.with_distractors(text_of(answer, "its answer"), wrong)
        return choices.from_flagged(answer)


def _several(value: Any) -> list[Any]:
    value = structure_in(value)
    return value if isinstance(value, list) else re.split(r"[\n|;；]", text_of(value, "a choice"))


def _answer_parts(answer: Any, options: choices.Choices) -> list[str]:
    if options.marked is not None:
        return []
    if isinstance(answer, str) and answer.strip() not in options.texts:
        answer = structure_in(answer)
    values = answer if isinstance(answer, list) else [answer]
    return [text for value in values if (text := text_of(value, "its answer"))]


def _example(value: Any, later: list[Message]) -> str:
    if value is None:
        return "\n\n".join(message.content for message in later if message.role == "assistant")
    if not isinstance(value, list) or len(value) < 2 or not later:
        return paragraphs_of(value, "its example")
    texts = [text_of(each, "its example") for each in value]
    return "\n\n".join(f"Turn {number}: {text}" for number, text in enumerate(texts, 1) if text)


def _check_text(*texts: str) -> str:
    """Neither a NUL nor half of a surrogate pair can be stored, or sent to a model."""
    whole = "".join(texts)
    if "\0" in whole:
        raise Unusable("it holds a NUL character")
    try:
        whole.encode()
    except UnicodeEncodeError:
        raise Unusable("it holds a broken Unicode character") from None
    return whole
