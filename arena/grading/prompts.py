"""Turns an item into the messages that a model is sent."""

import re
from collections.abc import Callable, Collection, Sequence

from arena.core.errors import InvalidInput
from arena.core.items import LETTERS, Item, Kind, Message
from arena.grading.placeholders import fill, placeholders, refuse_unknown

MAX_TEMPLATE_LENGTH = 10_000
PLACEHOLDERS = ("question", "choices", "letters", "passage", "subject")

_HAN = re.compile(r"[\u4e00-\u9fff]")
_KANA = re.compile(r"[\u3040-\u30ff]")
_LATIN_WORD = re.compile(r"(?<![\\A-Za-z])[A-Za-z]{3,}")

_ENGLISH = {
    Kind.SINGLE: "Answer with the letter of the correct option.",
    Kind.MULTIPLE: "Answer with the letters of all the correct options, one or more.",
    Kind.SHORT: 'End your reply with "Answer:" and the answer alone.',
}
_CHINESE = {
    Kind.SINGLE: "请用正确选项的字母作答。",
    Kind.MULTIPLE: "正确选项有一个或多个，请用所有正确选项的字母作答。",
    Kind.SHORT: "请在回答的最后写上“答案：”，其后只写答案。",
}


def answer_instruction(item: Item) -> str:
    # A short-answer item with a preamble of its own has already said how to answer.
    if item.kind is Kind.OPEN or (item.kind is Kind.SHORT and item.preamble):
        return ""
    return (_CHINESE if is_chinese(item) else _ENGLISH)[item.kind]


def bare_template(item: Item) -> str:
    return "{question}\n{choices}" if item.kind in (Kind.SINGLE, Kind.MULTIPLE) else "{question}"


def default_template(item: Item) -> str:
    return "\n".join(filter(None, (bare_template(item), answer_instruction(item))))


def check_template(template: str, *, columns: Collection[str] = (), asking: Collection[str] = ()) -> None:
    """`columns` can be placeholders too, and one of `asking` can stand in for {question}."""
    if len(template) > MAX_TEMPLATE_LENGTH:
        raise InvalidInput(f"A template has at most {MAX_TEMPLATE_LENGTH} characters.", field="template")
    known = list(dict.fromkeys([*PLACEHOLDERS, *columns]))
    refuse_unknown(template, known, "template")
    if placeholders(template, known).isdisjoint(["question", *asking]):
        raise InvalidInput("The template must contain {question}.", field="template")


def build_prompt(item: Item, *, template: str | None = None, examples: Sequence[Item] = ()) -> list[Message]:
    """The system message, each example as an exchange, the item's own worked turns, then the question."""

    def ask(asked: Item) -> str:
        words = template or default_template(asked)
        return fill(words, parts_of(asked, placed=placeholders(words, PLACEHOLDERS)))

    return conversation(item, examples, ask, model_answer)


def conversation(
    item: Item, examples: Sequence[Item], ask: Callable[[Item], str], answer: Callable[[Item], str]
) -> list[Message]:
    messages = [message for message in item.preamble if message.role == "system"]
    for example in examples:
        if worked := answer(example):
            messages += [Message("user", ask(example)), Message("assistant", worked)]
    messages += [message for message in item.preamble if message.role != "system"]
    return [*messages, Message("user", ask(item))]


def parts_of(item: Item, placed: Collection[str] = PLACEHOLDERS) -> dict[str, str]:
    """The values of PLACEHOLDERS. A passage or choices that are not `placed` go with the question."""
    choices = "\n".join(f"{letter}. {choice}" for letter, choice in zip(LETTERS, item.choices, strict=False))
    question = item.question
    if item.passage and "passage" not in placed:
        question = f"{item.passage}\n\n{question}"
    if choices and "choices" not in placed:
        question = f"{question}\n{choices}"
    return {
        "question": question,
        "choices": choices,
        "letters": ", ".join(LETTERS[: len(item.choices)]),
        "passage": item.passage,
        "subject": item.subject.replace("_", " "),
    }


def model_answer(example: Item) -> str:
    if example.kind is Kind.OPEN:
        return example.example
    if example.kind is Kind.SHORT:
        label = "" if example.preamble else "答案：" if is_chinese(example) else "Answer: "
        return label + example.answers[0]
    return ", ".join(example.answers) if example.kind is Kind.MULTIPLE else example.answers[0]


def is_chinese(item: Item) -> bool:
    """An English question that quotes a few characters is not Chinese, and nor is a Japanese one."""
    text = item.question if _HAN.search(item.question) else " ".join((item.question, *item.choices))
    return len(_HAN.findall(text)) > len(_LATIN_WORD.findall(text)) and not _KANA.search(text)
