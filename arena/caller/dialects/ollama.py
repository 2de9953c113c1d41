"""Ollama's own API. Our own body goes to /api/chat; replies of /api/generate are read too."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from arena.caller.dialects.base import Dialect, Document, objects
from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.core.items import Message

# Ollama ignores these without a word anywhere but in `options`.
_OPTIONS = (
    *("temperature", "num_ctx", "num_predict", "num_keep", "seed", "stop", "top_k", "top_p", "min_p"),
    *("typical_p", "repeat_last_n", "repeat_penalty", "presence_penalty", "frequency_penalty"),
)
# After so many of one token in a row, Ollama ends the reply and never says that it is done.
_MOST_REPEATS = 30


class Ollama(Dialect):
    name = "ollama"
    places: ClassVar = {
        **{name: ("options", name) for name in _OPTIONS},
        "max_tokens": ("options", "num_predict"),
        "reasoning_effort": ("think",),
    }

    def url(self, url: str, *, stream: bool) -> str:
        # /api/generate takes a body with no prompt for an order to load the model, and answers with no text.
        return re.sub(r"/api/generate$", "/api/chat", url)

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        options = None if temperature is None else {"temperature": temperature}
        turns = self.turns(messages, {})
        # Unless told not to, it cuts a prompt that exceeds its context, and answers what is left.
        return {"model": model, "messages": turns, "stream": stream, "options": options, "truncate": False}

    def setting(self, name: str, value: Any) -> Document:
        return super().setting(name, False if (name, value) == ("reasoning_effort", "none") else value)

    def recognises(self, document: Document) -> bool:
        return isinstance(document.get("done"), bool) and (
            "message" in document or "response" in document or "done_reason" in document
        )

    def read(self, document: Document, draft: Draft) -> None:
        draft.streamed = True
        text = dig(document, "message", "content") or document.get("response")
        thought = dig(document, "message", "thinking") or document.get("thinking")
        draft.write(text)
        draft.think(thought)
        for call in objects(dig(document, "message", "tool_calls")):
            draft.call(dig(call, "function", "name"), dig(call, "function", "arguments"))
        draft.credit(document.get("model"))
        token = str(text or thought or "").strip()
        repeats = draft.notes["repeats"] + 1 if token == draft.notes.get("token") else 1
        draft.notes.update(token=token, repeats=repeats)
        if document["done"]:
            draft.finish(document.get("done_reason") or "stop")
            draft.count([document.get("prompt_eval_count")], [document.get("eval_count")])

    def conclude(self, draft: Draft, *, in_one_piece: bool) -> None:
        if in_one_piece or draft.notes["repeats"] >= _MOST_REPEATS:
            draft.finish("repetition")
