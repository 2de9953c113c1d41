"""HTTP to a language model.

A `Connection` makes attempts. Each goes through `building`, `sending` and `reading`, in the words of one of
the `dialects`; `recovery` decides what follows one that failed.
"""

import sys

from arena.caller.building import endpoint, presets, template
from arena.caller.building.endpoint import Endpoint
from arena.caller.connection import Connection
from arena.caller.credentials import masking, redaction
from arena.caller.errors import CallCancelled, CallFailed, CallImpossible, CallRefused, CallTimedOut, Cause
from arena.caller.reading import framing, reply, text
from arena.caller.reading.reply import Reply
from arena.caller.reading.stream import ReplyStream
from arena.caller.recovery import failures, quirks, retries, waits
from arena.caller.sending import addresses, budget, pace, sockets, throttle, transport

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

# These were released directly under this package, and programs import them from there.
for _module in (
    *(endpoint, presets, template, masking, redaction, framing, reply, text),
    *(failures, quirks, retries, waits, addresses, budget, pace, sockets, throttle, transport),
):
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module
