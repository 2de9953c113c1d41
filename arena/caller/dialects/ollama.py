"""Ollama's own API. Our own body goes to /api/chat; replies of /api/generate are read too."""

import re
from collections.abc import Sequence

from arena.caller.dialects.base import Dialect, Document, Draft
from arena.caller.paths import dig
from arena.core.items import Message


class Ollama(Dialect):
    name = "ollama"

    def url(self, url: str, *, stream: bool) -> str:
        # /api/generate takes a body with no prompt for an order to load the model, and answers with no text.
        return re.sub(r"/api/generate$", "/api/chat", url)

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        options = None if temperature is None else {"temperature": temperature}
        return {"model": model, "messages": self.turns(messages, {}), "stream": stream, "options": options}

    def recognises(self, document: Document) -> bool:
        return isinstance(document.get("done"), bool) and (
            "message" in document or "response" in document or "done_reason" in document
        )

    def read(self, document: Document, draft: Draft) -> None:
        draft.streamed = True
        draft.write(dig(document, "message", "content") or document.get("response"))
        draft.think(dig(document, "message", "thinking") or document.get("thinking"))
        if document["done"]:
            draft.finish(document.get("done_reason") or "stop")
            draft.count([document.get("prompt_eval_count")], [document.get("eval_count")])
