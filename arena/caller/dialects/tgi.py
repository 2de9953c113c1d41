"""Hugging Face's Text Generation Inference."""

import re
from collections.abc import Sequence

from arena.caller.dialects.base import Dialect, Document, Draft, transcript
from arena.caller.paths import dig
from arena.core.items import Message

_ROUTE = re.compile(r"/generate(_stream)?$")


class TGI(Dialect):
    name = "tgi"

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
