from collections.abc import Sequence

from arena.caller.dialects.base import Dialect, Document, Draft, objects
from arena.caller.paths import dig
from arena.caller.recovery import failures
from arena.core.items import Message

_LAST_EVENTS = ("response.completed", "response.incomplete", "response.failed")


class OpenAIResponses(Dialect):
    name = "openai-responses"

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        turns = self.turns(messages, {})
        return {"model": model, "input": turns, "temperature": temperature, "stream": stream or None}

    def recognises(self, document: Document) -> bool:
        if str(document.get("type")).startswith("response.") or document.get("object") == "response":
            return True
        return dig(document, "output", 0, "type") in ("message", "reasoning")

    def read(self, document: Document, draft: Draft) -> None:
        event = str(document.get("type"))
        if not event.startswith("response."):
            _read_output(document, draft)
            _read_outcome(document, draft)
        elif event in _LAST_EVENTS and isinstance(response := document.get("response"), dict):
            if not draft.streamed:
                _read_output(response, draft)
            _read_outcome({"status": event.removeprefix("response."), **response}, draft)
        elif event == "response.output_text.delta":
            draft.streamed = True
            draft.write(document.get("delta"))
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
                draft.write(part.get("text"))
                draft.refuse(part.get("refusal"))


def _read_outcome(response: Document, draft: Draft) -> None:
    if response.get("error"):
        raise failures.from_document(response)
    draft.count([dig(response, "usage", "input_tokens")], [dig(response, "usage", "output_tokens")])
    draft.finish(dig(response, "incomplete_details", "reason") or response.get("status"))
