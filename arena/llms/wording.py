"""A variant's own words around what a person asks. In a run they go into the dataset's recipe instead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from arena.core.errors import InvalidInput
from arena.core.items import Message
from arena.grading.placeholders import fill, names_in

_ANY_PLACEHOLDER = re.compile(r"\{\w[^{}\n]{0,199}\}")


@dataclass(frozen=True, slots=True)
class Wording:
    system: str | None
    template: str | None

    def __call__(self, messages: Sequence[Message]) -> list[Message]:
        if self.template and "question" in names_in(self.template):
            messages = [
                Message(role, _filled(self.template, text) if role == "user" else text)
                for role, text in messages
            ]
        if not self.system:
            return list(messages)
        # Some providers take one system message only.
        systems = [_filled(self.system, ""), *(text for role, text in messages if role == "system")]
        return [
            Message("system", "\n\n".join(systems)),
            *(each for each in messages if each.role != "system"),
        ]


def check_template(template: str) -> None:
    """Whether its placeholders exist is for each dataset to say."""
    if not _ANY_PLACEHOLDER.search(template):
        raise InvalidInput("The template must contain {question}, or a dataset's column.", field="template")


def _filled(words: str, question: str) -> str:
    """There is no row, so the other placeholders stay empty."""
    return fill(words, dict.fromkeys(names_in(words), "") | {"question": question})
