"""One request to a model and the reading of its reply."""

import contextlib
import json
from collections.abc import Generator, Sequence
from time import monotonic

from arena.caller.building import template
from arena.caller.building.endpoint import Endpoint
from arena.caller.credentials.redaction import unmistakable
from arena.caller.errors import Fault
from arena.caller.paths import parse_path
from arena.caller.reading.reader import Reader
from arena.caller.reading.reply import Reply
from arena.caller.recovery import failures
from arena.caller.recovery.quirks import Quirks, Style
from arena.caller.sending.sockets import Watch
from arena.caller.sending.transport import Exchange, Route
from arena.core.items import Message

_ERROR_BYTES = 2**17
_ERROR_SECONDS = 5.0


class Sender:
    def __init__(self, endpoint: Endpoint, quirks: Quirks) -> None:
        self._endpoint = endpoint
        self._quirks = quirks
        self._urls = {stream: endpoint.request_url(stream=stream) for stream in (False, True)}
        self._route = Route(self._urls[False], trusted=endpoint.trusted)
        self._path = parse_path(endpoint.response_path) if endpoint.response_path else ()
        self._keys = unmistakable(endpoint.secrets)

    def attempt(self, messages: Sequence[Message], style: Style, watch: Watch) -> Generator[str, None, Reply]:
        """Yields the answer as it arrives, and raises `Fault`. Closing the generator hangs up."""
        started = monotonic()
        headers, body = self._endpoint.request_headers, self._body(messages, style)
        exchange = self._route.send("POST", self._urls[style.stream], headers, body, watch)
        try:
            raise_for_status(exchange, messages[-1].content)
            reader = Reader(self._path, self._keys, expect_lone_tag=self._quirks.lone_think_tag)
            yield from reader.pieces(exchange)
        finally:
            exchange.close()
        self._quirks.lone_think_tag = reader.splitter.uses_lone_tag
        return reader.reply(monotonic() - started, style.temperature)

    def _body(self, messages: Sequence[Message], style: Style) -> bytes:
        endpoint = self._endpoint
        if endpoint.template:
            body = template.fill(endpoint.template, messages, endpoint.dialect)
            if style.stream:
                body["stream"] = True
        else:
            body = endpoint.dialect.body(
                messages, endpoint.model_name, stream=style.stream, temperature=style.temperature
            )
            if not style.stream_usage:
                body.pop("stream_options", None)
            body = {name: value for name, value in body.items() if value is not None}
        return json.dumps(body).encode()


def raise_for_status(exchange: Exchange, prompt: str = "") -> None:
    if 200 <= exchange.status < 300:
        return
    exchange.hurry(_ERROR_SECONDS)
    body = bytearray()
    # The status stands even if its explanation never arrives in full.
    with contextlib.suppress(Fault):
        for chunk in exchange.chunks(_ERROR_BYTES):
            body += chunk
    raise failures.from_response(exchange.status, exchange.headers, bytes(body), prompt)
