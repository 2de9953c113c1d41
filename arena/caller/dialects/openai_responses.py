from collections.abc import Sequence
from typing import Any, ClassVar

from arena.caller.dialects.base import Dialect, Document, objects
from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.caller.recovery import failures
from arena.core.items import Message

_LAST_EVENTS = ("response.completed", "response.incomplete", "response.failed")


class OpenAIResponses(Dialect):
    name = "openai-responses"
    turns_key = "input"
    places: ClassVar = {
        **Dialect.places,
        "max_tokens": ("max_output_tokens",),
        "reasoning_effort": ("reasoning", "effort"),
    }

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        turns = self.turns(messages, {})
        body = {"model": model, "input": turns, "temperature": temperature, "stream": stream or None}
        # Otherwise the vendor keeps every question, those of hidden datasets too.
        return {**body, "store": False}

    def tools(self, functions: Sequence[Document]) -> list[Document]:
        # Here a function is strict unless it says otherwise, which makes every argument a required one.
        return [{"type": "function", "strict": False, **function} for function in functions]

    def recognises(self, document: Document) -> bool:
        if str(document.get("type")).startswith("response.") or document.get("object") == "response":
            return True
        return dig(document, "output", 0, "type") in ("message", "reasoning", "function_call")

    def read(self, document: Document, draft: Draft) -> None:
        event = str(document.get("type"))
        if not event.startswith("response."):
            _read_output(document, draft)
            _read_outcome(document, draft)
        elif event in _LAST_EVENTS and isinstance(response := document.get("response"), dict):
            if not draft.streamed:
                _read_output(response, draft)
            _read_outcome({"status": event.removeprefix("response."), **response}, draft)
        elif event == "response.output_item.added":
            draft.notes["phase"] = dig(document, "item", "phase")
        elif event == "response.output_item.done":
            _read_call(document.get("item"), draft)
        elif event == "response.output_text.delta":
            draft.streamed = True
            _read_text(document.get("delta"), draft.notes.get("phase"), draft)
        elif event in ("response.reasoning_summary_text.delta", "response.reasoning_text.delta"):
            draft.streamed = True
            draft.think(document.get("delta"))
        elif event == "response.refusal.delta":
            draft.streamed = True
            draft.refuse(document.get("delta"))


def _read_output(response: Document, draft: Draft) -> None:
    for item in objects(response.get("output")):
        for part in objects(item.get("summary")) + objects(item.get("content")):
            if item.get("type") == "reasoning":
                draft.think(part.get("text"))
            elif item.get("type") == "message":
                _read_text(part.get("text"), item.get("phase"), draft)
                draft.refuse(part.get("refusal"))


def _read_text(text: Any, phase: Any, draft: Draft) -> None:
    (draft.think if phase == "commentary" else draft.write)(text)


def _read_call(item: Any, draft: Draft) -> None:
    if dig(item, "type") == "function_call":
        draft.call(item.get("name"), item.get("arguments"))


def _read_outcome(response: Document, draft: Draft) -> None:
    if response.get("error"):
        raise failures.from_document(response)
    if not draft.calls:
        for item in objects(response.get("output")):
            _read_call(item, draft)
    usage = response.get("usage")
    cached = dig(usage, "input_tokens_details", "cached_tokens")
    draft.count([dig(usage, "input_tokens")], [dig(usage, "output_tokens")], cached)
    draft.credit(response.get("model"))
    draft.finish(dig(response, "incomplete_details", "reason") or response.get("status"))
