"""An OpenAI-compatible provider on loopback, in a process of its own, that costs little CPU a call."""

import asyncio
import contextlib
import json
import multiprocessing
import re
import socket
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import requests

_LENGTH = re.compile(rb"content-length:\s*(\d+)", re.IGNORECASE)
_STREAM = re.compile(rb'"stream":\s*true')
_USAGE = {"prompt_tokens": 50, "completion_tokens": 3, "total_tokens": 53}
_ENVELOPE = {"id": "chatcmpl-1", "created": 1, "model": "bench"}


@dataclass(frozen=True)
class Behaviour:
    reply: str = "ANSWER: A"
    # Seconds before a whole reply, or before a stream's first piece.
    delay: float = 0.0
    # A stream is `reply`, this many times, with this many seconds between the pieces.
    pieces: int = 1
    piece_interval: float = 0.0
    # Beyond this many calls a second the answer is 429, counted by a token "bucket" or a sliding "window".
    per_second: int | None = None
    limiter: str = "bucket"
    retry_after: int = 5


class Arrival(NamedTuple):
    # On `time.monotonic`, which the processes of one machine share.
    time: float
    status: int
    streamed: bool


@dataclass(frozen=True)
class Provider:
    base_url: str

    @property
    def url(self) -> str:
        return f"{self.base_url}/chat/completions"

    def arrivals(self) -> list[Arrival]:
        """The calls since this was last asked."""
        return [Arrival(*row) for row in requests.get(f"{self.base_url}/arrivals", timeout=30).json()]


@contextlib.contextmanager
def running_provider(**behaviour) -> Iterator[Provider]:
    """Takes the fields of `Behaviour`."""
    with socket.create_server(("127.0.0.1", 0), backlog=4096) as listener:
        context = multiprocessing.get_context("spawn")
        process = context.Process(target=_serve, args=(listener, Behaviour(**behaviour)), daemon=True)
        process.start()
        try:
            provider = Provider(f"http://127.0.0.1:{listener.getsockname()[1]}/v1")
            provider.arrivals()
            yield provider
        finally:
            process.terminate()
            process.join()


def _serve(listener: socket.socket, behaviour: Behaviour) -> None:
    async def serve() -> None:
        state = _State(behaviour)
        loop = asyncio.get_running_loop()
        server = await loop.create_server(lambda: _Protocol(state), sock=listener, backlog=4096)
        await server.serve_forever()

    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(serve())


def _http(status: str, document: object, headers: str = "") -> bytes:
    body = json.dumps(document)
    head = f"HTTP/1.1 {status}\r\nContent-Type: application/json\r\nContent-Length: {len(body)}\r\n"
    return f"{head}{headers}\r\n{body}".encode()


def _chunk(data: str) -> bytes:
    event = f"data: {data}\n\n".encode()
    return b"%x\r\n%b\r\n" % (len(event), event)


def _delta(delta: dict[str, str], finish_reason: str | None) -> bytes:
    choice = {"index": 0, "delta": delta, "finish_reason": finish_reason}
    usage = {"usage": _USAGE} if finish_reason else {}
    return _chunk(json.dumps({**_ENVELOPE, "object": "chat.completion.chunk", "choices": [choice], **usage}))


class _State:
    def __init__(self, behaviour: Behaviour) -> None:
        self.behaviour = behaviour
        self.arrivals: list[Arrival] = []
        message = {"role": "assistant", "content": behaviour.reply}
        choices = [{"index": 0, "message": message, "finish_reason": "stop"}]
        self.whole = _http(
            "200 OK", {**_ENVELOPE, "object": "chat.completion", "choices": choices, "usage": _USAGE}
        )
        error = {"message": "Rate limit reached.", "type": "requests", "code": "rate_limit_exceeded"}
        self.throttled = _http(
            "429 Too Many Requests", {"error": error}, f"Retry-After: {behaviour.retry_after}\r\n"
        )
        self.stream_head = (
            b"HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n"
        )
        self.piece = _delta({"content": behaviour.reply}, None)
        self.stream_end = _delta({}, "stop") + _chunk("[DONE]") + b"0\r\n\r\n"
        self._tokens, self._filled = 0.0, 0.0
        self._window: deque[float] = deque()

    def admit(self, streamed: bool) -> bool:
        now = time.monotonic()
        admitted = self.behaviour.per_second is None or self._within_limit(now, self.behaviour.per_second)
        self.arrivals.append(Arrival(now, 200 if admitted else 429, streamed))
        return admitted

    def _within_limit(self, now: float, allowed: int) -> bool:
        if self.behaviour.limiter == "window":
            while self._window and self._window[0] <= now - 1:
                self._window.popleft()
            if admitted := len(self._window) < allowed:
                self._window.append(now)
            return admitted
        self._tokens, self._filled = min(self._tokens + (now - self._filled) * allowed, allowed), now
        if admitted := self._tokens >= 1:
            self._tokens -= 1
        return admitted


class _Protocol(asyncio.Protocol):
    def __init__(self, state: _State) -> None:
        self._state = state
        self._buffer = b""
        self._loop = asyncio.get_running_loop()

    def connection_made(self, transport) -> None:
        self._transport = transport
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def data_received(self, data: bytes) -> None:
        self._buffer += data
        head, blank_line, body = self._buffer.partition(b"\r\n\r\n")
        length = int(found[1]) if (found := _LENGTH.search(head)) else 0
        if blank_line and len(body) >= length:
            self._buffer = body[length:]
            self._answer(head, body)

    def _answer(self, head: bytes, body: bytes) -> None:
        state, streamed = self._state, bool(_STREAM.search(body))
        if head.startswith(b"GET /v1/arrivals"):
            self._send(_http("200 OK", state.arrivals))
            state.arrivals = []
        elif head.startswith(b"GET"):
            self._send(_http("200 OK", {"object": "list", "data": [{"id": "bench", "object": "model"}]}))
        elif not state.admit(streamed):
            self._send(state.throttled)
        elif streamed:
            self._send(state.stream_head)
            start = self._loop.time() + state.behaviour.delay
            self._loop.call_at(start, self._stream, start, state.behaviour.pieces)
        elif state.behaviour.delay:
            self._loop.call_later(state.behaviour.delay, self._send, state.whole)
        else:
            self._send(state.whole)

    def _stream(self, due: float, left: int) -> None:
        self._send(self._state.piece + (self._state.stream_end if left == 1 else b""))
        if left > 1 and not self._transport.is_closing():
            due += self._state.behaviour.piece_interval
            self._loop.call_at(due, self._stream, due, left - 1)

    def _send(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)
