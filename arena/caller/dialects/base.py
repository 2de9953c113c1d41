from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from arena.core.items import Message

Document = dict[str, Any]


@dataclass(slots=True)
class Draft:
    """A reply while it is being read. A whole reply is read like a stream of one event."""

    # Text that the reader has not yet taken.
    fresh: list[str] = field(default_factory=list)
    reasoning: list[str] = field(default_factory=list)
    refusal: list[str] = field(default_factory=list)
    finish_reason: str | None = None
    input_tokens: int | None = None
    output_tokens: int | None = None
    # Text came in deltas, so the reply is whole only if the provider said that it is.
    streamed: bool = False
    finished: bool = False

    def write(self, text: Any) -> None:
        if text and isinstance(text, str):
            self.fresh.append(text)

    def think(self, text: Any) -> None:
        if text and isinstance(text, str):
            self.reasoning.append(text)

    def refuse(self, text: Any) -> None:
        if text and isinstance(text, str):
            self.refusal.append(text)

    def finish(self, reason: Any) -> None:
        if reason and isinstance(reason, str):
            self.finish_reason, self.finished = reason, True

    def count(self, inputs: Sequence[Any] = (), outputs: Sequence[Any] = ()) -> None:
        """Each side is the sum of those of its parts that the provider gave."""
        self.input_tokens = _total(inputs, self.input_tokens)
        self.output_tokens = _total(outputs, self.output_tokens)


def _total(parts: Sequence[Any], otherwise: int | None) -> int | None:
    counts = [part for part in parts if type(part) is int and 0 <= part < 10**8]
    return sum(counts) if counts else otherwise


def objects(value: Any) -> list[Document]:
    """The objects in what ought to be a list of them."""
    return [entry for entry in value if isinstance(entry, dict)] if isinstance(value, list) else []


def transcript(messages: Sequence[Message]) -> str:
    """A conversation as one prompt, for a body that has no list of messages."""
    if len(messages) == 1:
        return messages[0].content
    turns = (f"{message.role.capitalize()}: {message.content}" for message in messages)
    return "\n\n".join([*turns, "Assistant:"])


class Dialect(ABC):
    name: str
    key_header = "Authorization"
    headers: tuple[tuple[str, str], ...] = ()

    def url(self, url: str, *, stream: bool) -> str:
        """Where our own body is posted, given the registered URL less its query."""
        return url

    def turns(self, messages: Sequence[Message], body: Document) -> list[Document]:
        """The messages as this API lists them. What belongs elsewhere is put into `body`."""
        return [{"role": message.role, "content": message.content} for message in messages]

    @abstractmethod
    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        """A minimal request. Top-level keys set to None are left out."""

    @abstractmethod
    def recognises(self, document: Document) -> bool: ...

    @abstractmethod
    def read(self, document: Document, draft: Draft) -> None: ...
