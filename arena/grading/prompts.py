"""Turns an item into the messages that a model is sent."""

import re
from collections.abc import Sequence

from arena.core.errors import InvalidInput
from arena.core.items import LETTERS, Item, Kind, Message

MAX_TEMPLATE_LENGTH = 10_000
PLACEHOLDERS = ("question", "choices", "letters", "passage", "subject")

# Other braces, as in JSON or \boxed{}, are the template's own text.
_PLACEHOLDER = re.compile(r"\{\{([A-Za-z_]+)\}\}|\{([A-Za-z_]{2,})\}")
_HAN = re.compile(r"[\u4e00-\u9fff]")
_KANA = re.compile(r"[\u3040-\u30ff]")
_LATIN_WORD = re.compile(r"(?<![\\A-Za-z])[A-Za-z]{3,}")

_ENGLISH = {
    Kind.SINGLE: "{question}\n{choices}\nAnswer with the letter of the correct option.",
    Kind.MULTIPLE: "{question}\n{choices}\nAnswer with the letters of all the correct options, one or more.",
    Kind.SHORT: '{question}\nEnd your reply with "Answer:" and the answer alone.',
}
_CHINESE = {
    Kind.SINGLE: "{question}\n{choices}\n请用正确选项的字母作答。",
    Kind.MULTIPLE: "{question}\n{choices}\n正确选项有一个或多个，请用所有正确选项的字母作答。",
    Kind.SHORT: "{question}\n请在回答的最后写上“答案：”，其后只写答案。",
}


def default_template(item: Item) -> str:
    # A short-answer item with a preamble of its own has already said how to answer.
    if item.kind is Kind.OPEN or (item.kind is Kind.SHORT and item.preamble):
        return "{question}"
    return (_CHINESE if _is_chinese(item) else _ENGLISH)[item.kind]


def check_template(template: str) -> None:
    if len(template) > MAX_TEMPLATE_LENGTH:
        raise InvalidInput(f"A template has at most {MAX_TEMPLATE_LENGTH} characters.", field="template")
    names = _placeholders(template)
    if unknown := sorted(names.difference(PLACEHOLDERS)):
        known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
        raise InvalidInput(
            f"The template has the unknown placeholder {{{unknown[0]}}}. Use {known}, "
            f"or write {{{{{unknown[0]}}}}} to send it as text.",
            field="template",
        )
    if "question" not in names:
        raise InvalidInput("The template must contain {question}.", field="template")


def build_prompt(item: Item, *, template: str | None = None, examples: Sequence[Item] = ()) -> list[Message]:
    """The system message, each example as an exchange, the item's own worked turns, then the question."""
    messages = [message for message in item.preamble if message.role == "system"]
    for example in examples:
        if answer := _model_answer(example):
            messages += [Message("user", _fill(example, template)), Message("assistant", answer)]
    messages += [message for message in item.preamble if message.role != "system"]
    return [*messages, Message("user", _fill(item, template))]


def _fill(item: Item, template: str | None) -> str:
    template = template or default_template(item)
    names = _placeholders(template)
    choices = "\n".join(f"{letter}. {choice}" for letter, choice in zip(LETTERS, item.choices, strict=False))
    # A template that gives the passage or the choices no place does not lose them.
    question = item.question
    if item.passage and "passage" not in names:
        question = f"{item.passage}\n\n{question}"
    if choices and "choices" not in names:
        question = f"{question}\n{choices}"
    values = {
        "question": question,
        "choices": choices,
        "letters": ", ".join(LETTERS[: len(item.choices)]),
        "passage": item.passage,
        "subject": item.subject.replace("_", " "),
    }
    # One pass, so that a placeholder inside a question stays text.
    return _PLACEHOLDER.sub(
        lambda match: f"{{{match[1]}}}" if match[1] else values.get(match[2], match[0]), template
    )


def _placeholders(template: str) -> set[str]:
    return {match[2] for match in _PLACEHOLDER.finditer(template) if match[2]}


def _model_answer(example: Item) -> str:
    if example.kind is Kind.OPEN:
        return example.example
    if example.kind is Kind.SHORT:
        label = "" if example.preamble else "答案：" if _is_chinese(example) else "Answer: "
        return label + example.answers[0]
    return ", ".join(example.answers) if example.kind is Kind.MULTIPLE else example.answers[0]


def _is_chinese(item: Item) -> bool:
    """An English question that quotes a few characters is not Chinese, and nor is a Japanese one."""
    text = item.question if _HAN.search(item.question) else " ".join((item.question, *item.choices))
    return len(_HAN.findall(text)) > len(_LATIN_WORD.findall(text)) and not _KANA.search(text)
