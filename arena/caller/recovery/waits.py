"""How long a provider asks us to wait, in each of the ways that providers say it."""

import re
import time
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

_UNITS = {"h": 3600.0, "m": 60.0, "s": 1.0, "ms": 0.001}
_NUMBER = r"\d{1,16}(?:\.\d+)?"
_SPAN = re.compile(rf"({_NUMBER})(ms|h|m|s)")
_RETRY_DELAY = re.compile(r'"retryDelay":\s*"([^"]+)"')
_ADVICE = re.compile(rf"(?:try again|retry) (?:in|after) ((?:{_SPAN.pattern})+|{_NUMBER}(?= second))", re.I)
_RESET_HEADERS = {
    "x-ratelimit-reset-requests": "x-ratelimit-remaining-requests",
    "x-ratelimit-reset-tokens": "x-ratelimit-remaining-tokens",
    "anthropic-ratelimit-requests-reset": "anthropic-ratelimit-requests-remaining",
    "anthropic-ratelimit-tokens-reset": "anthropic-ratelimit-tokens-remaining",
    "x-ratelimit-reset": "x-ratelimit-remaining",
    "ratelimit-reset": "ratelimit-remaining",
}


def requested_wait(headers: Mapping[str, str], body: str, *, throttled: bool) -> float | None:
    """Seconds, or None where the provider does not say. `headers` must ignore letter case."""
    for name in ("retry-after-ms", "x-ms-retry-after-ms"):
        if (wait := _seconds(headers.get(name, "") + "ms")) is not None:
            return wait
    if (wait := _seconds(headers.get("retry-after", ""))) is not None:
        return wait
    if delay := _RETRY_DELAY.search(body):
        return _seconds(delay[1])
    if not throttled:
        return None
    if advice := _ADVICE.search(body):
        return _seconds(advice[1])
    # These come with every reply, and matter only for a limit that is used up.
    resets = (
        _seconds(headers.get(reset, ""))
        for reset, remaining in _RESET_HEADERS.items()
        if headers.get(remaining, "0") == "0"
    )
    return max((wait for wait in resets if wait is not None), default=None)


def _seconds(text: str) -> float | None:
    """From a number of seconds, a span such as `1m30s`, a Unix time or a date."""
    text = text.strip()
    if re.fullmatch(_NUMBER, text):
        number = float(text)
        if number < 1e9:
            return number
        return max((number / 1000 if number > 1e12 else number) - time.time(), 0.0)
    if text and not _SPAN.sub("", text):
        return sum(float(amount) * _UNITS[unit] for amount, unit in _SPAN.findall(text))
    for parse in (parsedate_to_datetime, datetime.fromisoformat):
        try:
            moment = parse(text)
        except (ValueError, OverflowError):
            continue
        return max(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() - time.time(), 0.0)
    return None
