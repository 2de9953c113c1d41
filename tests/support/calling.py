"""Calling a test provider with the caller alone."""

from itertools import pairwise

from arena.caller import Connection, Endpoint
from arena.core.items import Message
from tests.support.provider import Response

QUESTION = [Message("user", "What is the capital of France?")]


def connect(provider, *, path=None, background=False, retry=True, cancel=None, **settings):
    url = provider.url if path is None else provider.origin + path
    endpoint = Endpoint(**{"url": url, "model_name": "m", "trusted": True, **settings})
    return Connection(endpoint, background=background, retry=retry, cancel=cancel)


def in_turn(*replies):
    """A reply function that gives these in order, and then the last for ever. An exception is raised."""
    remaining = list(replies)

    def reply(request):
        answer = remaining.pop(0) if len(remaining) > 1 else remaining[0]
        if isinstance(answer, type):
            raise answer
        return answer

    return reply


def cut(body, positions):
    """A reply function that sends the bytes in chunks cut at these positions, with a wrong content type."""
    edges = sorted({0, len(body), *(position % (len(body) + 1) for position in positions)})
    parts = [body[start:end] for start, end in pairwise(edges)]
    return lambda request: Response(200, iter(parts), {"Content-Type": "text/html; charset=latin-1"})
