import re
from collections.abc import Sequence
from typing import ClassVar

from arena.caller.dialects.base import Dialect, Document, as_temperature, declared, objects
from arena.caller.dialects.draft import Draft
from arena.caller.paths import dig
from arena.core.items import Message

_METHOD = re.compile(r":(generateContent|streamGenerateContent)$")


class Gemini(Dialect):
    name = "gemini"
    key_header = "x-goog-api-key"
    turns_key = "contents"
    places: ClassVar = {
        "temperature": ("generationConfig", "temperature"),
        "max_tokens": ("generationConfig", "maxOutputTokens"),
        "reasoning_effort": ("generationConfig", "thinkingConfig", "thinkingLevel"),
    }

    def url(self, url: str, *, stream: bool) -> str:
        return _METHOD.sub(":streamGenerateContent?alt=sse" if stream else ":generateContent", url)

    def turns(self, messages: Sequence[Message], body: Document) -> list[Document]:
        if system := [{"text": message.content} for message in messages if message.role == "system"]:
            key = "system_instruction" if "system_instruction" in body else "systemInstruction"
            own = dig(body, key, "parts")
            body[key] = {"parts": objects(own if isinstance(own, list) else [own]) + system}
        return [
            {"role": "user" if message.role == "user" else "model", "parts": [{"text": message.content}]}
            for message in messages
            if message.role != "system"
        ]

    def body(
        self, messages: Sequence[Message], model: str | None, *, stream: bool, temperature: float | None
    ) -> Document:
        body = {"generationConfig": None if temperature is None else {"temperature": temperature}}
        turns = self.turns(messages, body)
        return {**body, "contents": turns}

    def temperature(self, body: Document) -> float | None:
        config = body.get("generationConfig") or body.get("generation_config")
        return as_temperature(dig(config, "temperature"))

    def tools(self, functions: Sequence[Document]) -> list[Document]:
        # `parameters` takes only a part of JSON Schema.
        return [{"functionDeclarations": [declared(each, "parametersJsonSchema") for each in functions]}]

    def recognises(self, document: Document) -> bool:
        return "candidates" in document or "promptFeedback" in document or "usageMetadata" in document

    def read(self, document: Document, draft: Draft) -> None:
        if blocked := dig(document, "promptFeedback", "blockReason"):
            draft.refuse(f"the prompt was blocked ({blocked})")
            draft.finished = True
        candidate = dig(document, "candidates", 0)
        for part in objects(dig(candidate, "content", "parts")):
            (draft.think if part.get("thought") else draft.write)(part.get("text"))
            if isinstance(call := part.get("functionCall"), dict):
                draft.call(call.get("name"), call.get("args"))
        draft.credit(document.get("modelVersion"))
        draft.finish(dig(candidate, "finishReason"))
        usage = document.get("usageMetadata")
        outputs = [dig(usage, "candidatesTokenCount"), dig(usage, "thoughtsTokenCount")]
        draft.count([dig(usage, "promptTokenCount")], outputs, dig(usage, "cachedContentTokenCount"))
