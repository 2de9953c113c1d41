"""A reply to a tagged transcript, whole or as server-sent events."""

import json
from collections.abc import Generator, Iterator

from flask import Response

from arena.api.common.access import client_address, optional_user, rule, sent_token
from arena.api.common.blueprint import Blueprint, View
from arena.api.common.schemas import Values
from arena.api.prompt.errors import with_fixed_message
from arena.api.prompt.schemas import PromptReply, PromptRequest
from arena.caller import CallRefused
from arena.core.errors import ArenaError, NotFound, Unauthorized, UpstreamFailure
from arena.prompting import generation, guests

blueprint = Blueprint(__name__, "/prompt", shape_error=with_fixed_message)

_TEXT = {"type": "string"}
_EVENT = {"type": "object", "properties": {"event": _TEXT, "data": _TEXT}, "required": ["data"]}


def _require_member_or_guest() -> None:
    if optional_user() is None and not guests.is_guest(sent_token()):
        raise Unauthorized


guest = rule("guest", _require_member_or_guest)


def _documented_statuses(view: View) -> View:
    """These routes promise no 404, 502 or 504. The first match wins."""
    for error, status in ((NotFound, 400), (CallRefused, 400), (UpstreamFailure, 500)):
        view = blueprint.answer(error, status)(view)
    return view


@blueprint.post("/generate")
@guest
@_documented_statuses
@blueprint.body(PromptRequest)
@blueprint.response(200, PromptReply)
def generate(body: Values) -> Values:
    """Continue a conversation"""
    return {"text": "".join(_pieces(body))}


@blueprint.post("/generate/stream")
@guest
@_documented_statuses
@blueprint.body(PromptRequest)
@blueprint.response(200, _EVENT, content_type="text/event-stream")
def stream(body: Values) -> Response:
    """Continue a conversation, as server-sent events

    Each event's data is `{"text": "<piece>"}`. A failure after the first is an event named `error`.
    """
    pieces = _pieces(body)
    # Awaited here, so that a failure before it still has its HTTP status.
    first = next(pieces, "")
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    response = Response(_events(first, pieces), content_type="text/event-stream", headers=headers)
    response.call_on_close(pieces.close)
    return response


def _pieces(body: Values) -> Generator[str, None, None]:
    return generation.generate(optional_user(), client_address(), **body)


def _events(first: str, rest: Iterator[str]) -> Iterator[str]:
    yield _event({"text": first})
    try:
        for piece in rest:
            yield _event({"text": piece})
    except ArenaError as error:
        status = 400 if isinstance(error, CallRefused) else 500
        yield "event: error\n" + _event(with_fixed_message(status, {"message": error.message, "error": {}}))


def _event(data: Values) -> str:
    # JSON in ASCII has nothing that any client could take for the end of a line.
    return f"data: {json.dumps(data)}\n\n"
