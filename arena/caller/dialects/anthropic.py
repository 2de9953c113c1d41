from collections.abc import Sequence
from typing import Any, ClassVar

from arena.caller.dialects.base import Dialect, Document, declared, objects
from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.core.items import Message

# The API demands a cap. Thinking counts against it.
_MAX_TOKENS = 8192
_EVENTS = ("message_start", "content_block_start", "content_block_delta", "message_delta", "message_stop")
_INPUT_COUNTS = ("input_tokens", "cache_creation_input_tokens", "cache_read_input_tokens")


class Anthropic(Dialect):
    name = "anthropic"
    key_header = "x-api-key"
    headers = (("anthropic-version", "2023-06-01"),)
    places: ClassVar = {**Dialect.places, "reasoning_effort": ("output_config", "effort")}

    def turns(self, messages: Sequence[Message], body: Document) -> list[Document]:
        system = [message.content for message in messages if message.role == "system"]
        if system and isinstance(own := body.get("system"), list):
            body["system"] = own + [{"type": "text", "text": text} for text in system]
        elif system:
            body["system"] = "\n\n".join([str(own), *system] if own else system)
        return super().turns([message for message in messages if message.role != "system"], body)

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        body = {
            "model": model,
            "max_tokens": _MAX_TOKENS,
            "temperature": temperature,
            "stream": stream or None,
        }
        turns = self.turns(messages, body)
        return {**body, "messages": turns}

    def tools(self, functions: Sequence[Document]) -> list[Document]:
        return [declared(function, "input_schema") for function in functions]

    def recognises(self, document: Document) -> bool:
        if isinstance(document.get("content"), list):
            first = dig(document, "content", 0, "type")
            return "stop_reason" in document or first in ("text", "thinking", "tool_use")
        return document.get("type") in _EVENTS

    def read(self, document: Document, draft: Draft) -> None:
        event = document.get("type")
        draft.streamed |= event in _EVENTS
        draft.finished |= event == "message_stop"
        for block in objects(
            document.get("content") or [document.get("content_block"), document.get("delta")]
        ):
            draft.write(block.get("text"))
            draft.think(block.get("thinking"))
            _read_call(block, document.get("index"), draft)
        draft.credit(document.get("model") or dig(document, "message", "model"))
        draft.finish(document.get("stop_reason") or dig(document, "delta", "stop_reason"))
        _count(document.get("usage") or dig(document, "message", "usage"), draft)


def _read_call(block: Document, index: Any, draft: Draft) -> None:
    if block.get("type") == "tool_use":
        draft.call(block.get("name"), block.get("input") or None, index=index, call_id=block.get("id"))
    # The arguments of tools that Anthropic runs itself come in the same deltas.
    elif "partial_json" in block and draft.is_calling(index):
        draft.call(None, block["partial_json"], index=index)


def _count(usage: Any, draft: Draft) -> None:
    if isinstance(usage, dict):
        inputs = [usage.get(name) for name in _INPUT_COUNTS] if usage.get("input_tokens") is not None else []
        draft.count(inputs, [usage.get("output_tokens")], usage.get("cache_read_input_tokens"))
