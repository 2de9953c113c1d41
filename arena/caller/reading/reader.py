"""From the documents of a 2xx reply to its answer text and its `Reply`, whatever the dialect."""

from collections.abc import Iterator, Sequence
from typing import Any

from arena.caller.dialects import DIALECTS, Dialect, Draft
from arena.caller.errors import Cause, Fault
from arena.caller.paths import dig
from arena.caller.reading import framing
from arena.caller.reading.reply import Reply
from arena.caller.reading.text import Scrubber, ThoughtSplitter
from arena.caller.recovery import failures
from arena.caller.sending.transport import Exchange

MAX_REPLY_CHARACTERS = 2_000_000
# After the finish reason only the token counts are to come, and after the end mark nothing.
_WAIT_FOR_USAGE = 5.0
_WAIT_FOR_CLOSE = 0.1

_TRUNCATED = {"length", "max_tokens", "max_output_tokens", "model_context_window_exceeded", "model_length"}
_FILTERED = {
    *("content_filter", "refusal", "sensitive"),
    *("safety", "recitation", "language", "blocklist", "prohibited_content", "spii"),
}
_BROKEN = {
    *("error", "abort", "insufficient_system_resource", "network_error", "other"),
    *("failed", "cancelled", "queued", "in_progress", "incomplete"),
}


class Reader:
    """Reads one reply: iterate over `pieces()` to the end, then take `reply()`."""

    def __init__(self, path: Sequence[str], keys: Sequence[str], *, expect_lone_tag: bool = False) -> None:
        self.splitter = ThoughtSplitter(expect_lone_tag=expect_lone_tag)
        self._path = path
        self._keys = keys
        self._framer = framing.Framer()
        self._draft = Draft()
        self._dialect: Dialect | None = None
        self._found_path = False
        self._stranger: Any = None
        self._documents = 0
        self._length = 0
        self._thoughts_counted = 0

    def pieces(self, exchange: Exchange) -> Iterator[str]:
        scrubber = Scrubber(self._keys)
        for document in self._framer.documents(self._chunks(exchange)):
            if document is framing.END:
                self._draft.finished = True
                exchange.hurry(_WAIT_FOR_CLOSE)
                continue
            self._read(document)
            if self._draft.finished:
                exchange.hurry(_WAIT_FOR_USAGE)
            if piece := self.splitter.feed(scrubber.feed(self._take_text())):
                yield piece
        self._check_whole()
        rest = self.splitter.feed(scrubber.feed("", last=True))
        if piece := rest + self.splitter.finish(truncated=self._truncated):
            yield piece

    def reply(self, latency: float, temperature: float | None) -> Reply:
        draft, scrubber = self._draft, Scrubber(self._keys)
        reason = draft.finish_reason and scrubber.feed(draft.finish_reason, last=True)[:32]
        return Reply(
            text="".join(self.splitter.answer),
            reasoning=scrubber.feed("".join(draft.reasoning + self.splitter.reasoning), last=True).strip(),
            finish_reason=reason,
            truncated=self._truncated,
            input_tokens=draft.input_tokens,
            output_tokens=draft.output_tokens,
            latency=latency,
            temperature=temperature,
        )

    @property
    def _truncated(self) -> bool:
        return (self._draft.finish_reason or "").lower() in _TRUNCATED

    def _chunks(self, exchange: Exchange) -> Iterator[bytes]:
        try:
            yield from exchange.chunks()
        except Fault as fault:
            # A connection lost after the provider has finished costs the token counts at most.
            if not self._draft.finished or fault.cause is Cause.TOO_LARGE:
                raise

    def _read(self, document: Any) -> None:
        entries = document if isinstance(document, list) else [document]
        for entry in entries:
            self._documents += 1
            if isinstance(entry, dict):
                self._read_object(entry)
        if self._path:
            self._draft.fresh.clear()
            self._read_path(document)
        if self._stranger is None:
            self._stranger = document

    def _read_object(self, document: dict[str, Any]) -> None:
        if document.get("error") or "error" in (document.get("type"), document.get("object")):
            raise failures.from_document(document)
        if self._dialect is None:
            self._dialect = next((each for each in DIALECTS.values() if each.recognises(document)), None)
        if self._dialect is not None and self._dialect.recognises(document):
            self._dialect.read(document, self._draft)

    def _read_path(self, document: Any) -> None:
        value = dig(document, *self._path)
        if type(value) in (int, float):
            value = str(value)
        elif value and isinstance(value, list) and all(isinstance(part, str) for part in value):
            value = "".join(value)
        if isinstance(value, str):
            self._found_path = True
            self._draft.write(value)

    def _take_text(self) -> str:
        draft = self._draft
        text = "".join(draft.fresh)
        draft.fresh.clear()
        self._length += len(text) + sum(map(len, draft.reasoning[self._thoughts_counted :]))
        self._thoughts_counted = len(draft.reasoning)
        if self._length > MAX_REPLY_CHARACTERS:
            raise Fault(Cause.TOO_LARGE, f"it is over {MAX_REPLY_CHARACTERS:,} characters")
        return text

    def _check_whole(self) -> None:
        draft = self._draft
        reason = (draft.finish_reason or "").lower()
        if draft.refusal or reason in _FILTERED:
            raise Fault(Cause.REFUSED, "".join(draft.refusal) or f"its filter stopped the reply ({reason})")
        if reason in _BROKEN:
            raise Fault(Cause.OUTAGE, f"the reply ended with the reason '{reason}'")
        understood = (self._found_path or self._truncated) if self._path else self._dialect is not None
        if not understood:
            raise self._not_understood()
        in_parts = draft.streamed or self._documents > 1 or self._framer.in_events
        if self._dialect is not None and in_parts and not draft.finished:
            raise Fault(Cause.OUTAGE, "the stream broke off before the reply was finished")

    def _not_understood(self) -> Fault:
        document = self._stranger
        if document is None:
            return Fault(Cause.OUTAGE, "the reply was empty")
        if isinstance(document, dict) and not document.keys().isdisjoint(("code", "error_code", "error_msg")):
            fault = failures.from_document(document)
            if fault.cause is not Cause.OUTAGE:
                return fault
        if dig(document, "choices") == [] or dig(document, "type") == "ping":
            return Fault(Cause.OUTAGE, "the reply held no answer")
        missing = f"there is no text at {'.'.join(self._path)}; " if self._path else ""
        places = ", ".join(_text_places(document)[:8]) or "no place"
        return Fault(Cause.SHAPE, f"{missing}it has text at {places}")


def _text_places(value: Any, path: tuple[str, ...] = ()) -> list[str]:
    """Candidates for response_path. The values are left out: the reply could be an echo of our headers."""
    if isinstance(value, str):
        return [".".join(path) or "its root"]
    if len(path) > 6 or not isinstance(value, dict | list):
        return []
    children = list(value.items())[:20] if isinstance(value, dict) else list(enumerate(value[:1]))
    return [place for name, child in children for place in _text_places(child, (*path, str(name)))]
