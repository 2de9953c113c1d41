"""Hugging Face's Text Generation Inference."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from arena.caller.dialects.base import Dialect, Document, transcript
from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.core.items import Message

_ROUTE = re.compile(r"/generate(_stream)?$")


class TGI(Dialect):
    name = "tgi"
    turns_key = None
    places: ClassVar = {
        "temperature": ("parameters", "temperature"),
        "max_tokens": ("parameters", "max_new_tokens"),
    }

    def url(self, url: str, *, stream: bool) -> str:
        return _ROUTE.sub("/generate_stream" if stream else "/generate", url)

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        parameters = {"details": True, "return_full_text": False}
        if temperature == 0:
            # TGI rejects a temperature of 0; this is its way to say so.
            parameters["do_sample"] = False
        return {"inputs": transcript(messages), "parameters": parameters, "stream": stream or None}

    def setting(self, name: str, value: Any) -> Document:
        if name == "temperature" and value is not None:
            return {"parameters": {"do_sample": value > 0, "temperature": value or None}}
        return super().setting(name, value)

    def temperature(self, body: Document) -> float | None:
        greedy = dig(body, "parameters", "do_sample") is False
        return super().temperature(body) or (0.0 if greedy else None)

    def recognises(self, document: Document) -> bool:
        return isinstance(document.get("generated_text"), str) or dig(document, "token", "text") is not None

    def read(self, document: Document, draft: Draft) -> None:
        if isinstance(token := document.get("token"), dict):
            draft.streamed = True
            if not token.get("special"):
                draft.write(token.get("text"))
        elif not draft.streamed:
            draft.write(document["generated_text"])
        draft.finished |= isinstance(document.get("generated_text"), str)
        details = document.get("details")
        draft.finish(dig(details, "finish_reason"))
        draft.count([dig(details, "input_length")], [dig(details, "generated_tokens")])
