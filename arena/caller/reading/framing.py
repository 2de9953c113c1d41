"""Bytes to JSON documents: one document, a document a line, or server-sent events.

The framing is told from the bytes, since providers and their gateways often declare the wrong content type.
"""

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from arena.caller.errors import Cause, Fault

MAX_DOCUMENT_BYTES = 8 * 2**20
# Stands for `data: [DONE]`.
END = object()

_INCOMPLETE = object()
_DECODER = json.JSONDecoder(strict=False)
_IGNORED_FIELDS = (b":", b"id:", b"retry:")
_SPACE = re.compile(r"\s*")


def _check_size(size: int) -> None:
    if size > MAX_DOCUMENT_BYTES:
        raise Fault(Cause.TOO_LARGE, f"it is over {MAX_DOCUMENT_BYTES:,} bytes")


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Split as bytes: `str.splitlines` would also split at U+2028 and U+0085 inside the text."""
    partial = bytearray()
    after_return = False
    for chunk in chunks:
        lines = (chunk.removeprefix(b"\n") if after_return else chunk).splitlines(keepends=True)
        after_return = chunk.endswith(b"\r")
        for line in lines:
            partial += line
            _check_size(len(partial))
            if line.endswith((b"\n", b"\r")):
                yield bytes(partial).rstrip(b"\r\n")
                partial.clear()
    if partial:
        yield bytes(partial)


def _parse(data: bytes) -> Any:
    try:
        return _DECODER.decode(data.decode(errors="replace"))
    except (ValueError, RecursionError):
        return _INCOMPLETE


class Framer:
    def __init__(self) -> None:
        self._pending = bytearray()
        self._event = b""
        self.in_events = False

    def documents(self, chunks: Iterable[bytes]) -> Iterator[Any]:
        for line in _lines(chunks):
            yield from self._feed(line)
        yield from self._flush()

    def _feed(self, line: bytes) -> Iterator[Any]:
        line = line.removeprefix(codecs.BOM_UTF8)
        if line.startswith(b"data:"):
            self.in_events = True
            yield from self._add(line[5:].strip())
        elif line.startswith(b"event:"):
            self.in_events = True
            self._event = line[6:].strip()
        elif not line.strip():
            if self.in_events:
                yield from self._flush()
                self._event = b""
        elif not line.startswith(_IGNORED_FIELDS):
            yield from self._add(line)

    def _add(self, data: bytes) -> Iterator[Any]:
        if self._event == b"ping" or not data:
            return
        if data == b"[DONE]":
            yield from self._flush()
            yield END
        # Not waiting for the blank line also serves the providers that leave it out.
        elif not self._pending and (document := _parse(data)) is not _INCOMPLETE:
            yield self._labelled(document)
        else:
            self._pending += data + b"\n"
            _check_size(len(self._pending))

    def _labelled(self, document: Any) -> Any:
        if self._event == b"error" and not (isinstance(document, dict) and document.get("error")):
            return {"error": document or "an error event with no details"}
        return document

    def _flush(self) -> Iterator[Any]:
        text = self._pending.decode(errors="replace").strip()
        self._pending.clear()
        position = 0
        while position < len(text):
            try:
                document, position = _DECODER.raw_decode(text, position)
            except (ValueError, RecursionError):
                raise self._unreadable(text[position:]) from None
            yield self._labelled(document)
            position = _SPACE.match(text, position).end()  # type: ignore[union-attr]

    def _unreadable(self, text: str) -> Fault:
        if self._event == b"error":
            return Fault(Cause.OUTAGE, text)
        if text.startswith(("{", "[")):
            return Fault(Cause.OUTAGE, "the reply broke off in the middle of its JSON")
        return Fault(Cause.SHAPE, "it is a web page" if text.startswith("<") else f"it is not JSON: {text}")
