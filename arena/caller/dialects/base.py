from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.core.items import Message

Document = dict[str, Any]


def objects(value: Any) -> list[Document]:
    """The objects in what ought to be a list of them."""
    return [entry for entry in value if isinstance(entry, dict)] if isinstance(value, list) else []


def as_temperature(value: Any) -> float | None:
    return float(value) if type(value) in (int, float) and 0 <= value <= 100 else None


def declared(function: Document, schema_key: str) -> Document:
    """A function for an API that has its own word for `parameters`."""
    about: Document = {key: function[key] for key in ("name", "description") if key in function}
    return {**about, schema_key: function["parameters"]}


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
    # The key of the body that lists the turns. An API that has none takes no tools either.
    turns_key: str | None = "messages"
    # Where the body takes a setting that `params` gives by a common name.
    places: ClassVar[Mapping[str, tuple[str, ...]]] = {
        name: (name,) for name in ("temperature", "max_tokens", "reasoning_effort")
    }

    def url(self, url: str, *, stream: bool) -> str:
        """Where our own body is posted, given the registered URL less its query."""
        return url

    def turns(self, messages: Sequence[Message], body: Document) -> list[Document]:
        """The messages as this API lists them. What belongs elsewhere is put into `body`."""
        return [{"role": message.role, "content": message.content} for message in messages]

    def setting(self, name: str, value: Any) -> Document:
        """One of `params`, as a part of the body."""
        first, *rest = self.places.get(name, (name,))
        for step in reversed(rest):
            value = {step: value}
        return {first: value}

    def temperature(self, body: Document) -> float | None:
        """The one that the provider finds in this body."""
        return as_temperature(dig(body, *self.places["temperature"]))

    def tools(self, functions: Sequence[Document]) -> list[Document]:
        """The body's `tools`, from each one's `name`, `parameters` and perhaps `description` and `strict`."""
        return [{"type": "function", "function": function} for function in functions]

    def conclude(self, draft: Draft, *, in_one_piece: bool) -> None:  # noqa: B027
        """Called where the reply has come to an orderly end, and has not said that it is finished."""

    @abstractmethod
    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        """A minimal request. Top-level keys set to None are left out."""

    @abstractmethod
    def recognises(self, document: Document) -> bool: ...

    @abstractmethod
    def read(self, document: Document, draft: Draft) -> None: ...
