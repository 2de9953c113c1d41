"""A reply while it is being read. A whole reply is read like a stream of one event."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

# So that the limit on a reply's size also ends a stream of calls that say nothing.
_LEAST_SIZE_OF_A_CALL = 100


@dataclass(slots=True)
class DraftCall:
    name: str = ""
    call_id: Any = None
    # Its arguments' JSON text, in pieces.
    pieces: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Draft:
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
    # The part of the input that the provider had in its cache.
    cached_tokens: int | None = None
    model: str | None = None
    calls: list[DraftCall] = field(default_factory=list)
    # The characters in the reasoning and the calls.
    size_aside: int = 0
    # What a dialect has to remember from one event to the next.
    notes: dict[str, Any] = field(default_factory=dict)
    _open_calls: dict[int, DraftCall] = field(default_factory=dict)

    def write(self, text: Any) -> None:
        if text and isinstance(text, str):
            self.fresh.append(text)

    def think(self, text: Any) -> None:
        if text and isinstance(text, str):
            self.reasoning.append(text)
            self.size_aside += len(text)

    def refuse(self, text: Any) -> None:
        if text and isinstance(text, str):
            self.refusal.append(text)

    def finish(self, reason: Any) -> None:
        # DashScope spells out the null of a reply that goes on.
        if reason and isinstance(reason, str) and reason != "null":
            self.finish_reason, self.finished = reason, True

    def credit(self, model: Any) -> None:
        if model and isinstance(model, str):
            self.model = model

    def count(self, inputs: Sequence[Any] = (), outputs: Sequence[Any] = (), cached: Any = None) -> None:
        """Each side is the sum of those of its parts that the provider gave."""
        # No prompt is empty: a server that does not count may say 0.
        self.input_tokens = _total(inputs, None) or self.input_tokens
        self.output_tokens = _total(outputs, self.output_tokens)
        self.cached_tokens = _total([cached], self.cached_tokens)

    def is_calling(self, index: Any) -> bool:
        return isinstance(index, int) and index in self._open_calls

    def call(self, name: Any, arguments: Any, *, index: Any = None, call_id: Any = None) -> None:
        """A whole call of a tool, or with `index` a piece of the call that is open at that place."""
        name = name if isinstance(name, str) else ""
        text = arguments if isinstance(arguments, str) else "" if arguments is None else json.dumps(arguments)
        call = self._open_calls[index] if self.is_calling(index) else None
        # Some servers give all calls the same index, and others repeat the name with every piece.
        if call is None or (name and call.name and _is_another(call, call_id, text)):
            call = DraftCall(call_id=call_id)
            self.calls.append(call)
            self.size_aside += _LEAST_SIZE_OF_A_CALL
            if isinstance(index, int):
                self._open_calls[index] = call
        if not call.name:
            call.name = name
            self.size_aside += len(name)
        if text:
            call.pieces.append(text)
            self.size_aside += len(text)


def _is_another(call: DraftCall, call_id: Any, text: str) -> bool:
    if call_id and call.call_id:
        return bool(call_id != call.call_id)
    return bool(call.pieces) and call.pieces[-1].endswith("}") and text.startswith("{")


def _total(parts: Sequence[Any], otherwise: int | None) -> int | None:
    counts = [part for part in parts if type(part) is int and 0 <= part < 10**8]
    return sum(counts) if counts else otherwise
