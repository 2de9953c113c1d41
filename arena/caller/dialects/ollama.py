"""Ollama's own API. We ask /api/chat; replies of /api/generate are read too."""

from collections.abc import Sequence

from arena.caller.dialects.base import Dialect, Document, Draft
from arena.caller.paths import dig
from arena.core.items import Message


class Ollama(Dialect):
    name = "ollama"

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
