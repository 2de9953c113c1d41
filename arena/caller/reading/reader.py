"""From the documents of a 2xx reply to its answer text and its `Reply`, whatever the dialect."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from arena.caller.dialects import DIALECTS, Dialect, Draft
from arena.caller.errors import Cause, Fault
from arena.caller.paths import dig
from arena.caller.reading import framing
from arena.caller.reading.endings import Ending, ending_of
from arena.caller.reading.reply import Reply
from arena.caller.reading.shapes import not_understood
from arena.caller.reading.text import Scrubber, ThoughtSplitter
from arena.caller.reading.tool_calls import finished_call
from arena.caller.recovery import failures
from arena.caller.sending.transport import Exchange

MAX_REPLY_CHARACTERS = 2_000_000
# After the finish reason only the token counts are to come, and after the end mark nothing.
_WAIT_FOR_USAGE = 5.0
_WAIT_FOR_CLOSE = 0.1
_LONGEST_MODEL_NAME = 200
_COUNT = re.compile(r"[0-9]{1,8}")


class Reader:
    """Reads one reply: iterate over `pieces()` to the end, then take `reply()`."""

    def __init__(
        self,
        path: Sequence[str],
        keys: Sequence[str],
        *,
        expect_lone_tag: bool,
        asked_to_stream: bool,
        tool_names: Mapping[str, str],
    ) -> None:
        self.splitter = ThoughtSplitter(expect_lone_tag=expect_lone_tag)
        self._path = path
        self._keys = keys
        self._asked_to_stream = asked_to_stream
        self._tool_names = tool_names
        self._framer = framing.Framer()
        self._draft = Draft()
        self._dialect: Dialect | None = None
        self._found_path = False
        self._stranger: Any = None
        self._documents = 0
        self._length = 0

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
        if self._dialect is not None and not self._draft.finished:
            in_one_piece = self._documents == 1 and not self._asked_to_stream
            self._dialect.conclude(self._draft, in_one_piece=in_one_piece)
        self._check_ending()
        self._check_whole()
        rest = self.splitter.feed(scrubber.feed("", last=True))
        if piece := rest + self.splitter.finish(truncated=self._ending is Ending.CUT_OFF):
            yield piece
        if self._ending is Ending.UNFINISHED and not (
            self._draft.calls or "".join(self.splitter.answer).strip()
        ):
            raise Fault(
                Cause.OUTAGE, f"the reply ended with no answer and the reason '{self._draft.finish_reason}'"
            )
        # TGI counts the prompt here alone.
        if self._draft.input_tokens is None and _COUNT.fullmatch(
            count := exchange.headers.get("x-prompt-tokens", "")
        ):
            self._draft.count([int(count)])

    def reply(self, latency: float, temperature: float | None) -> Reply:
        draft, scrub = self._draft, partial(Scrubber(self._keys).feed, last=True)
        return Reply(
            text="".join(self.splitter.answer),
            reasoning=scrub("".join(draft.reasoning + self.splitter.reasoning)).strip(),
            finish_reason=draft.finish_reason and scrub(draft.finish_reason)[:32],
            truncated=self._truncated,
            input_tokens=draft.input_tokens,
            output_tokens=draft.output_tokens
            or (None if draft.input_tokens is None else draft.output_tokens),
            latency=latency,
            temperature=temperature,
            served_model=draft.model and scrub(draft.model)[:_LONGEST_MODEL_NAME],
            tool_calls=tuple(finished_call(call, self._tool_names, scrub) for call in draft.calls),
            cached_tokens=draft.cached_tokens,
        )

    @property
    def _ending(self) -> Ending:
        return ending_of(self._draft.finish_reason)

    @property
    def _truncated(self) -> bool:
        return self._ending in (Ending.CUT_OFF, Ending.UNFINISHED)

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
        self._length += len(text)
        if self._length + draft.size_aside > MAX_REPLY_CHARACTERS:
            raise Fault(Cause.TOO_LARGE, f"it is over {MAX_REPLY_CHARACTERS:,} characters")
        return text

    def _check_ending(self) -> None:
        draft, ending = self._draft, self._ending
        reason = draft.finish_reason
        if ending is Ending.ACCOUNT_LIMITED:
            raise Fault(Cause.KEY, f"its account is limited or disabled ({reason})")
        if draft.refusal or ending is Ending.FILTERED:
            raise Fault(Cause.REFUSED, "".join(draft.refusal) or f"its filter stopped the reply ({reason})")
        if ending is Ending.BAD_CALL and self._tool_names:
            # The model's own mistake, which must not pass for having called nothing.
            draft.call("", reason)
        elif ending in (Ending.BROKEN, Ending.BAD_CALL):
            raise Fault(Cause.OUTAGE, f"the reply ended with the reason '{reason}'")

    def _check_whole(self) -> None:
        draft = self._draft
        understood = (self._found_path or self._truncated) if self._path else self._dialect is not None
        if not understood:
            raise not_understood(self._stranger, self._path)
        in_parts = draft.streamed or self._documents > 1 or self._framer.in_events
        if self._dialect is not None and in_parts and not draft.finished:
            raise Fault(Cause.OUTAGE, "the stream broke off before the reply was finished")
