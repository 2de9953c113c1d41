"""The models that an OpenAI-compatible server offers."""

import re
from dataclasses import replace
from time import monotonic
from urllib.parse import urlsplit, urlunsplit

from arena.caller.attempt import raise_for_status
from arena.caller.building.endpoint import Endpoint
from arena.caller.dialects.base import objects
from arena.caller.errors import CallFailed, CallTimedOut, Cause, Fault
from arena.caller.paths import dig
from arena.caller.reading.framing import Framer
from arena.caller.recovery.retries import describe
from arena.caller.sending.sockets import Watch
from arena.caller.sending.transport import Route

_TIMEOUT = 20.0


def beside(url: str, route: str) -> str:
    """The URL of another route of the same API, given its base URL or the URL of its chat or model list."""
    parts = urlsplit(url)
    base = re.sub(r"/(chat/completions|models)$", "", parts.path.rstrip("/"))
    if not parts.path.strip("/"):
        base = "/v1"
    return urlunsplit(parts._replace(path=f"{base}/{route}"))


def list_models(endpoint: Endpoint) -> list[str]:
    url, query = replace(endpoint, url=beside(endpoint.url, "models")).address
    url += f"?{query}" if query else ""
    try:
        return _fetch_names(url, endpoint)
    except Fault as caught:
        fault = caught
    kind = CallTimedOut if fault.cause is Cause.TIMEOUT else CallFailed
    raise kind(describe(fault, endpoint.secrets), fault.cause)


def _fetch_names(url: str, endpoint: Endpoint) -> list[str]:
    watch = Watch(monotonic() + min(endpoint.timeout, _TIMEOUT))
    exchange = Route(url, trusted=endpoint.trusted).send("GET", url, endpoint.request_headers, None, watch)
    try:
        raise_for_status(exchange)
        listing = dig(list(Framer().documents(exchange.chunks(2**23))), 0)
    finally:
        exchange.close()
    entries = listing if isinstance(listing, list) else dig(listing, "data")
    if not isinstance(entries, list):
        raise Fault(Cause.URL, "its /models route gives no list of models")
    names = (entry.get("id") for entry in objects(entries))
    return sorted({name for name in names if isinstance(name, str) and name.strip() and name.isprintable()})
