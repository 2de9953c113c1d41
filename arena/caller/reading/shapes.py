"""What to say of a reply that no dialect recognises."""

from collections.abc import Sequence
from typing import Any

from arena.caller.errors import Cause, Fault
from arena.caller.paths import dig
from arena.caller.recovery import failures


def not_understood(document: Any, path: Sequence[str]) -> Fault:
    if document is None:
        return Fault(Cause.OUTAGE, "the reply was empty")
    if isinstance(document, dict) and not document.keys().isdisjoint(("code", "error_code", "error_msg")):
        fault = failures.from_document(document)
        if fault.cause is not Cause.OUTAGE:
            return fault
    if dig(document, "choices") == [] or dig(document, "type") == "ping":
        return Fault(Cause.OUTAGE, "the reply held no answer")
    missing = f"there is no text at {'.'.join(path)}; " if path else ""
    places = ", ".join(_text_places(document)[:8]) or "no place"
    return Fault(Cause.SHAPE, f"{missing}it has text at {places}")


def _text_places(value: Any, path: tuple[str, ...] = ()) -> list[str]:
    """Candidates for response_path. The values are left out: the reply could be an echo of our headers."""
    if isinstance(value, str):
        return [".".join(path) or "its root"]
    if len(path) > 6 or not isinstance(value, dict | list):
        return []
    children = list(value.items())[:20] if isinstance(value, dict) else list(enumerate(value[:1]))
    return [place for name, child in children for place in _text_places(child, (*path, str(name)))]
