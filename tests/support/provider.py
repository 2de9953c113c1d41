"""A model provider on loopback: a real HTTP server that speaks OpenAI chat, whole or streamed as asked.

As a pytest plugin it offers the fixtures `provider` and `make_provider`. Elsewhere: `with Provider() as p`.
"""

import contextlib
import json
import re
import socket
import threading
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

import pytest

USAGE = {"prompt_tokens": 10, "completion_tokens": 5, "total_tokens": 15}


@dataclass
class Request:
    method: str
    path: str
    headers: Message
    body: bytes
    json: Any
    # On the monotonic clock, when the request had arrived in full.
    time: float
    hung_up: threading.Event = field(default_factory=threading.Event)

    @property
    def messages(self):
        return self.json.get("messages", []) if isinstance(self.json, dict) else []

    @property
    def prompt(self):
        """The last user message."""
        return next((m["content"] for m in reversed(self.messages) if m["role"] == "user"), "")

    @property
    def wants_stream(self):
        return isinstance(self.json, dict) and bool(self.json.get("stream"))


@dataclass
class Response:
    """Any HTTP reply. A dict or list is sent as JSON; an iterator, chunk by chunk as it yields."""

    status: int = 200
    body: Any = ""
    headers: Mapping[str, str] = field(default_factory=dict)


class BreakOff(Exception):
    """Raise it in a reply function or a stream to drop the connection on the spot."""


def completion(text, finish_reason="stop", **message):
    choice = {"index": 0, "message": {"role": "assistant", "content": text, **message}}
    return {"choices": [{**choice, "finish_reason": finish_reason}], "usage": USAGE}


def error(status, message, headers=None, **details):
    return Response(status, {"error": {"message": message, **details}}, headers or {})


def event(data):
    return f"data: {json.dumps(data, ensure_ascii=False)}\n\n"


def chunks(pieces: Iterable[str], finish_reason="stop"):
    for piece in pieces:
        yield event({"choices": [{"index": 0, "delta": {"content": piece}, "finish_reason": None}]})
    yield event({"choices": [{"index": 0, "delta": {}, "finish_reason": finish_reason}]})
    yield event({"choices": [], "usage": USAGE})
    yield "data: [DONE]\n\n"


def _as_response(reply, request):
    if isinstance(reply, Response):
        return reply
    pieces = re.findall(r"\s*\S+|\s+", reply) if isinstance(reply, str) else reply
    if request.wants_stream:
        return Response(200, chunks(pieces), {"Content-Type": "text/event-stream"})
    return Response(200, completion("".join(pieces)))


def _as_bytes(data):
    return data.encode() if isinstance(data, str) else data


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        try:
            parsed = json.loads(body)
        except ValueError:
            parsed = None
        request = Request(self.command, self.path, self.headers, body, parsed, time.monotonic())
        try:
            self._send(self.server.provider.answer(request))
        except BreakOff:
            self.close_connection = True
        except OSError:
            request.hung_up.set()
            self.close_connection = True

    do_GET = do_POST

    def _send(self, response):
        body = response.body
        if isinstance(body, dict | list):
            body = json.dumps(body, ensure_ascii=False)
        self.send_response_only(response.status)
        for name, value in {"Content-Type": "application/json", **response.headers}.items():
            self.send_header(name, value)
        if isinstance(body, str | bytes):
            self.send_header("Content-Length", str(len(_as_bytes(body))))
            self.end_headers()
            self.wfile.write(_as_bytes(body))
            return
        self.send_header("Transfer-Encoding", "chunked")
        self.end_headers()
        for chunk in filter(None, map(_as_bytes, body)):
            self.wfile.write(b"%x\r\n%b\r\n" % (len(chunk), chunk))
        self.wfile.write(b"0\r\n\r\n")

    def log_message(self, *args):
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 1024

    def process_request(self, request, client_address):
        self.provider.connections.append(request)
        super().process_request(request, client_address)

    def handle_error(self, request, client_address):
        with contextlib.suppress(OSError):
            raise


class Provider:
    """Set `reply` to a text, a `Response`, or a function of the `Request`.

    The function returns a text, a `Response`, or the pieces of a stream (a list or a generator).
    """

    def __init__(self, reply="A", delay=0.0, tls=None):
        self.reply = reply
        self.delay = delay
        self.requests: list[Request] = []
        self.connections: list[socket.socket] = []
        self._arrival = threading.Condition()
        self._stopped = threading.Event()
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.provider = self
        self.port = self._server.server_port
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.origin = f"{'https' if tls else 'http'}://127.0.0.1:{self.port}"
        self.base_url = f"{self.origin}/v1"
        self.url = f"{self.base_url}/chat/completions"
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        while not self._stopped.is_set():
            self._server.handle_request()

    def answer(self, request):
        with self._arrival:
            self.requests.append(request)
            reply, delay = self.reply, self.delay
            self._arrival.notify_all()
        if delay and self._stopped.wait(delay):
            raise BreakOff
        return _as_response(reply(request) if callable(reply) else reply, request)

    def wait_for(self, count, timeout=30):
        """Block until `count` requests have arrived."""
        with self._arrival:
            arrived = self._arrival.wait_for(lambda: len(self.requests) >= count, timeout)
        assert arrived, f"only {len(self.requests)} of {count} requests arrived"

    def close(self):
        if self._stopped.is_set():
            return
        self._stopped.set()
        # One last connection wakes the accept loop, which is quicker than having it poll.
        socket.create_connection(("127.0.0.1", self.port)).close()
        self._thread.join()
        self._server.server_close()
        for connection in self.connections:
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()


@pytest.fixture
def make_provider(monkeypatch):
    """Also shortens the backoff between retries in this process, so that failing calls take no time."""
    monkeypatch.setattr("arena.caller.retries.FIRST_BACKOFF", 0.005)
    with contextlib.ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(Provider(*args, **options))


@pytest.fixture
def provider(make_provider):
    return make_provider()
