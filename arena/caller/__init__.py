"""HTTP to a language model: request bodies, dialects, streams, retries and the address guard."""

from arena.caller.connection import Connection, ReplyStream
from arena.caller.endpoint import Endpoint
from arena.caller.errors import CallCancelled, CallFailed, CallImpossible, CallRefused, CallTimedOut, Cause
from arena.caller.reply import Reply

__all__ = [
    "CallCancelled",
    "CallFailed",
    "CallImpossible",
    "CallRefused",
    "CallTimedOut",
    "Cause",
    "Connection",
    "Endpoint",
    "Reply",
    "ReplyStream",
]
