import re
from collections.abc import Sequence

from arena.caller.dialects.base import Dialect, Document, Draft, objects
from arena.caller.paths import dig
from arena.core.items import Message

_METHOD = re.compile(r":(generateContent|streamGenerateContent)$")


class Gemini(Dialect):
    name = "gemini"
    key_header = "x-goog-api-key"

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

    def recognises(self, document: Document) -> bool:
        return "candidates" in document or "promptFeedback" in document or "usageMetadata" in document

    def read(self, document: Document, draft: Draft) -> None:
        if blocked := dig(document, "promptFeedback", "blockReason"):
            draft.refuse(f"the prompt was blocked ({blocked})")
            draft.finished = True
        candidate = dig(document, "candidates", 0)
        for part in objects(dig(candidate, "content", "parts")):
            (draft.think if part.get("thought") else draft.write)(part.get("text"))
        draft.finish(dig(candidate, "finishReason"))
        usage = document.get("usageMetadata")
        outputs = [dig(usage, "candidatesTokenCount"), dig(usage, "thoughtsTokenCount")]
        draft.count([dig(usage, "promptTokenCount")], outputs)
