"""The one place that decides whether to ask again, and what to tell the asker when not."""

import random
import threading
from collections import Counter
from collections.abc import Collection
from time import monotonic

from arena.caller.credentials.redaction import redact
from arena.caller.errors import CallFailed, CallImpossible, CallRefused, CallTimedOut, Cause, Fault

FIRST_BACKOFF = 0.4
_LONGEST_BACKOFF = 8.0
# The longest Retry-After that a person is made to sit out.
_PERSON_PATIENCE = 20.0
# A run outwaits 429s until none of its calls has got through for this many first backoffs: over a minute,
# which is the window of most limits.
_THROTTLED_BACKOFFS = 175
_MOST_THROTTLED_ATTEMPTS = 50

_PERSON_ATTEMPTS = {Cause.OUTAGE: 3, Cause.THROTTLED: 3, Cause.UNREACHABLE: 2}
_RUN_ATTEMPTS = {Cause.OUTAGE: 5, Cause.TIMEOUT: 2, Cause.UNREACHABLE: 2}
# Once the settings have been seen to work, these are more likely a restart or a gateway's hiccup.
_PROVEN_RUN_ATTEMPTS = _RUN_ATTEMPTS | {Cause.UNREACHABLE: 6, Cause.URL: 3, Cause.MODEL: 3, Cause.SHAPE: 3}
_SETTINGS = {Cause.KEY, Cause.QUOTA, Cause.URL, Cause.MODEL, Cause.SHAPE, Cause.BLOCKED, Cause.UNREACHABLE}
# So many prompts in a row lost to one of these, and it is not the prompts.
_SUSPECT = _SETTINGS | {Cause.REJECTED, Cause.THROTTLED}
_STREAK, _PROVEN_STREAK = 5, 12


def backoff(attempts: int) -> float:
    return min(FIRST_BACKOFF * 2.0 ** (attempts - 1), _LONGEST_BACKOFF) * random.uniform(0.6, 1.0)


class RetryPolicy:
    """For all calls of one connection, since one call's fault is read in the light of the others'."""

    def __init__(self, secrets: Collection[str], *, background: bool) -> None:
        self._secrets = secrets
        self._background = background
        self._lock = threading.Lock()
        self._proven = False
        self._streak = 0
        self._throttled_since: float | None = None
        self._hopeless: CallImpossible | None = None

    def check(self) -> None:
        """Spare the provider the rest of a run that cannot succeed."""
        if self._hopeless is not None:
            raise CallImpossible(self._hopeless.message, self._hopeless.cause)

    def notice(self, fault: Fault) -> None:
        """Called before the attempt makes room for the next, which a bad key should already keep at home."""
        if (
            self._background
            and fault.cause in (Cause.KEY, Cause.QUOTA)
            and self._kind(fault) is CallImpossible
        ):
            self._hopeless = CallImpossible(describe(fault, self._secrets), fault.cause)

    def succeeded(self) -> None:
        self._proven, self._streak, self._throttled_since = True, 0, None

    def may_retry(self, fault: Fault, faults: Counter[Cause]) -> bool:
        """`faults` counts this call's faults so far, the present one included."""
        if not self._background:
            patient = (fault.retry_after or 0) <= _PERSON_PATIENCE
            return patient and faults.total() < _PERSON_ATTEMPTS.get(fault.cause, 1)
        if fault.cause is Cause.THROTTLED:
            # A wait that the provider asks for may itself be longer than our patience.
            since = self._throttled_since = self._throttled_since or monotonic() + (fault.retry_after or 0)
            stalled = monotonic() - since > _THROTTLED_BACKOFFS * FIRST_BACKOFF
            return faults[fault.cause] < (3 if stalled else _MOST_THROTTLED_ATTEMPTS)
        attempts = _PROVEN_RUN_ATTEMPTS if self._proven else _RUN_ATTEMPTS
        return faults[fault.cause] < attempts.get(fault.cause, 1)

    def give_up(self, fault: Fault) -> CallFailed:
        with self._lock:
            self._streak += fault.cause in _SUSPECT
            failure = self._kind(fault)(describe(fault, self._secrets), fault.cause)
            if self._background and isinstance(failure, CallImpossible):
                self._hopeless = failure
        return failure

    def _kind(self, fault: Fault) -> type[CallFailed]:
        if fault.cause in _SUSPECT and self._streak >= (_PROVEN_STREAK if self._proven else _STREAK):
            return CallImpossible
        if self._proven and fault.cause is Cause.KEY and fault.status == 403:
            # A firewall in front of the provider may object to one question; a revoked key fails them all.
            return CallFailed
        if self._proven and fault.cause in (Cause.URL, Cause.MODEL, Cause.SHAPE):
            return CallFailed
        if fault.cause in _SETTINGS:
            return CallImpossible
        if fault.cause in (Cause.REFUSED, Cause.REJECTED):
            return CallRefused
        timed_out = fault.cause is Cause.TIMEOUT or fault.status in (408, 504)
        return CallTimedOut if timed_out else CallFailed


def describe(fault: Fault, secrets: Collection[str]) -> str:
    detail = redact(fault.detail, secrets)
    told = f"{fault.explanation}: {detail}" if detail else f"{fault.explanation}."
    if fault.cause is Cause.URL and fault.status in (404, 405):
        return f"{told.rstrip('.')}. Most models are at a URL that ends in /v1/chat/completions."
    return f"{told.rstrip('.')}. {fault.advice}" if fault.advice else told
