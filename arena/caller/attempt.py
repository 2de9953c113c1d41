"""One request to a model and the reading of its reply."""

import contextlib
import json
from collections.abc import Generator, Sequence
from dataclasses import replace
from time import monotonic
from typing import NamedTuple

from arena.caller.building.body import write_body
from arena.caller.building.endpoint import Endpoint
from arena.caller.building.tools import Tool, Toolbox
from arena.caller.credentials.redaction import unmistakable
from arena.caller.errors import CallImpossible, Cause, Fault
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


class Question(NamedTuple):
    messages: Sequence[Message]
    toolbox: Toolbox


class Sender:
    def __init__(self, endpoint: Endpoint, quirks: Quirks) -> None:
        self._endpoint = endpoint
        self._quirks = quirks
        self._urls = {stream: endpoint.request_url(stream=stream) for stream in (False, True)}
        self._route = Route(self._urls[False], trusted=endpoint.trusted)
        self._path = parse_path(endpoint.response_path) if endpoint.response_path else ()
        self._keys = unmistakable(endpoint.secrets)

    def question(self, messages: Sequence[Message], tools: Sequence[Tool] | None) -> Question:
        if tools and (why := self._endpoint.why_no_tools):
            raise CallImpossible(why, Cause.REJECTED)
        return Question(messages, Toolbox(tools or ()))

    def attempt(self, question: Question, style: Style, watch: Watch) -> Generator[str, None, Reply]:
        """Yields the answer as it arrives, and raises `Fault`. Closing the generator hangs up."""
        started, endpoint = monotonic(), self._endpoint
        messages, toolbox = question
        body = write_body(endpoint, messages, style, toolbox.functions)
        url, content = self._urls[style.stream], json.dumps(body).encode()
        exchange = self._route.send("POST", url, endpoint.request_headers, content, watch)
        try:
            raise_for_status(exchange, messages[-1].content)
            reader = Reader(
                self._path,
                self._keys,
                expect_lone_tag=self._quirks.lone_think_tag,
                asked_to_stream=bool(style.stream or body.get("stream")),
                tool_names=toolbox.names,
            )
            yield from reader.pieces(exchange)
        except Fault as fault:
            if endpoint.dialect.name == "ollama" and failures.is_too_long(fault.detail):
                fault.advice = "Raise num_ctx in the model's params."
            raise
        finally:
            exchange.close()
        self._quirks.lone_think_tag = reader.splitter.uses_lone_tag
        reply = reader.reply(monotonic() - started, endpoint.dialect.temperature(body))
        if reply.reasoning and endpoint.provider and endpoint.provider.thinks_at_own_temperature:
            return replace(reply, temperature=None)
        return reply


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
