"""OpenAI chat completions, and the many servers that imitate it. Legacy completions are read too."""

import re
from collections.abc import Sequence
from typing import Any

from arena.caller.dialects.base import Dialect, Document, as_temperature, objects
from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.caller.recovery import failures
from arena.core.items import Message

_BASE_URL = re.compile(r"//.+/(v\d+|v\d+(beta)?/openai)/?$")
# An API that we do not know is given this dialect, and its body may keep settings in any of these.
_SETTINGS = ("parameters", "options", "generationConfig", "inferenceConfig")


class OpenAIChat(Dialect):
    name = "openai"

    def url(self, url: str, *, stream: bool) -> str:
        return url.rstrip("/") + "/chat/completions" if _BASE_URL.search(url) else url

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        return {
            "model": model,
            "messages": self.turns(messages, {}),
            "temperature": temperature,
            "stream": stream or None,
            "stream_options": {"include_usage": True} if stream else None,
        }

    def temperature(self, body: Document) -> float | None:
        found = (as_temperature(dig(place, "temperature")) for place in (body, *map(body.get, _SETTINGS)))
        return next((each for each in found if each is not None), None)

    def recognises(self, document: Document) -> bool:
        choice = dig(document, "choices", 0)
        if not isinstance(choice, dict):
            return isinstance(document.get("usage"), dict) and document.get("choices") == []
        return not choice.keys().isdisjoint(("message", "delta", "text", "finish_reason"))

    def read(self, document: Document, draft: Draft) -> None:
        if isinstance(usage := document.get("usage"), dict):
            _count(usage, draft)
        draft.credit(document.get("model"))
        choice = next((each for each in objects(document.get("choices")) if not each.get("index")), None)
        if choice is None:
            return
        if choice.get("error"):
            raise failures.from_document(choice)
        # Some servers put an empty delta beside a whole message, others the whole message after the deltas.
        whole = not draft.streamed and not dig(choice, "delta", "content")
        message = (whole and choice.get("message")) or choice.get("delta")
        if isinstance(message, dict):
            draft.streamed |= message is choice.get("delta")
            draft.think(message.get("reasoning_content") or message.get("reasoning"))
            draft.refuse(message.get("refusal"))
            _read_content(message.get("content"), draft)
            if message.get("tool_calls") or message.get("function_call"):
                _read_calls(message, draft, in_pieces=message is choice.get("delta"))
        else:
            draft.write(choice.get("text"))
        draft.finish(choice.get("finish_reason"))


def _read_content(content: Any, draft: Draft) -> None:
    if isinstance(content, str):
        draft.write(content)
        return
    for part in objects(content):
        if part.get("type") == "thinking":
            for thought in (
                part.get("thinking"),
                *(each.get("text") for each in objects(part.get("thinking"))),
            ):
                draft.think(thought)
        else:
            draft.write(part.get("text"))


def _read_calls(message: Document, draft: Draft, *, in_pieces: bool) -> None:
    for call in objects(message.get("tool_calls") or [{"function": message["function_call"]}]):
        name, arguments = dig(call, "function", "name"), dig(call, "function", "arguments")
        index = (call.get("index") or 0) if in_pieces else None
        draft.call(name, arguments, index=index, call_id=call.get("id"))


def _count(usage: Document, draft: Draft) -> None:
    prompt, completion, total = map(usage.get, ("prompt_tokens", "completion_tokens", "total_tokens"))
    # Some providers leave reasoning out of completion_tokens, but not out of the total.
    if isinstance(prompt, int) and isinstance(completion, int) and isinstance(total, int):
        completion = max(completion, total - prompt)
    # OpenAI's place, DeepSeek's and Moonshot's.
    cached = (
        dig(usage, "prompt_tokens_details", "cached_tokens")
        or usage.get("prompt_cache_hit_tokens")
        or usage.get("cached_tokens")
    )
    draft.count([prompt], [completion], cached)
