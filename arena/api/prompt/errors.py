"""The prompt API's errors: `message` is fixed by the status, so the cause goes in `error`."""

from arena.api.common.schemas import Values
from arena.core.errors import Unauthorized

_MESSAGES = {400: "Bad request", 401: "Unauthorized", 500: "Internal Server Error"}


def with_fixed_message(status: int, body: Values) -> Values:
    cause = body["message"]
    says_more = cause != Unauthorized.default_message
    return {
        "message": _MESSAGES.get(status, cause),
        "error": body["error"] or ({"cause": [cause]} if says_more else {}),
    }
