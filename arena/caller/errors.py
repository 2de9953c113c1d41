"""How a call can go wrong: a `Fault` spoils one attempt, and a `CallFailed` is what the asker gets."""

from enum import StrEnum

from arena.core.errors import InvalidInput, UpstreamFailure, UpstreamTimeout


class Cause(StrEnum):
    KEY = "key"
    QUOTA = "quota"
    URL = "url"
    MODEL = "model"
    SHAPE = "shape"
    BLOCKED = "blocked"
    UNREACHABLE = "unreachable"
    TIMEOUT = "timeout"
    THROTTLED = "throttled"
    OUTAGE = "outage"
    TOO_LARGE = "too_large"
    REFUSED = "refused"
    # A 4xx that does not say whether the prompt or the settings are to blame.
    REJECTED = "rejected"


_EXPLANATIONS = {
    Cause.KEY: "The provider does not accept the API key",
    Cause.QUOTA: "The quota or credit at the provider is spent",
    Cause.URL: "The URL does not lead to a model",
    Cause.MODEL: "The provider does not know the model name",
    Cause.SHAPE: "The reply has a shape that we cannot read; check the URL, or set response_path",
    Cause.BLOCKED: "A model that no admin has approved may reach public addresses only",
    Cause.UNREACHABLE: "The provider cannot be reached; check the URL",
    Cause.TIMEOUT: "The model timed out",
    Cause.THROTTLED: "The provider's rate limit was reached",
    Cause.OUTAGE: "The provider failed",
    Cause.TOO_LARGE: "The reply is too large",
    Cause.REFUSED: "The provider refused this prompt",
    Cause.REJECTED: "The provider rejected the request",
}


class Fault(Exception):
    """`detail` may quote the provider, and so a credential: it is redacted before it leaves this package."""

    def __init__(
        self, cause: Cause, detail: str, *, status: int | None = None, retry_after: float | None = None
    ) -> None:
        super().__init__(cause.value)
        self.cause = cause
        self.detail = detail
        self.status = status
        self.retry_after = retry_after
        self.advice = ""

    @property
    def explanation(self) -> str:
        return _EXPLANATIONS[self.cause] + (f" (HTTP {self.status})" if self.status else "")


class CallFailed(UpstreamFailure):
    """No reply, after retries. The message holds no secret, but it may name the host or the model."""

    def __init__(self, message: str | None = None, cause: Cause = Cause.OUTAGE) -> None:
        super().__init__(message)
        self.cause = cause


class CallTimedOut(CallFailed, UpstreamTimeout):
    pass


class CallRefused(CallFailed):
    """The provider will not take this one prompt."""


class CallImpossible(CallFailed):
    """No prompt will get a reply until somebody changes something."""


class CallCancelled(Exception):
    """The asker no longer wants the reply."""


class CallAbandoned(CallCancelled, InvalidInput):
    """The asker left during the call. It is a client's error, so that a route logs no traceback for it."""

    default_message = "The call was ended, since nobody was waiting for its reply."
