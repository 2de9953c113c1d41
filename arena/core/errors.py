"""The kinds of error that features raise. `arena.api.common.errors` alone turns them into HTTP."""

from collections.abc import Mapping
from typing import Any


class ArenaError(Exception):
    """A failure whose message is fit to show to the user, and so holds no secret."""

    default_message = "The request failed."

    def __init__(self, message: str | None = None, *, fields: Mapping[str, Any] | None = None) -> None:
        self.message = message or self.default_message
        self.fields = dict(fields or {})
        super().__init__(self.message)


class InvalidInput(ArenaError):
    def __init__(self, message: str | None = None, *, field: str | None = None) -> None:
        super().__init__(message)
        if field:
            self.fields = {field: [self.message]}


class NotFound(ArenaError):
    default_message = "Not found."


class Unauthorized(ArenaError):
    default_message = "User must be authorized."


class AdminRequired(Unauthorized):
    default_message = "User must be admin."


class TooLarge(ArenaError):
    """Input past a stated limit of size."""


class TooManyRequests(ArenaError):
    def __init__(self, message: str, *, retry_after: float) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class UpstreamFailure(ArenaError):
    """A model, SMS or mail server failed us."""


class UpstreamTimeout(UpstreamFailure):
    """A model, SMS or mail server did not answer in time."""


class Unavailable(ArenaError):
    """The service itself cannot do this now."""


class Misconfigured(ArenaError):
    """A setting is wrong or missing; the operator has to act."""
