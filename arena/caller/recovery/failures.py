"""What a provider's error means. Statuses alone mislead: a spent quota comes as 400, 402, 403 or 429."""

import json
import re
from collections.abc import Mapping
from typing import Any

from arena.caller.errors import Cause, Fault
from arena.caller.paths import dig
from arena.caller.recovery.waits import requested_wait

# A provider that asks for a longer wait than this has run out for the hour or the day.
LONGEST_WAIT = 600.0


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_QUOTA_CODE = _any_of(
    r"insufficient_(user_)?quota|exceeded_current_quota",
    r"credit_balance|billing_|(spend|usage)_limit",
    r"arrearage|account_?overdue",
)
_QUOTA_WORDS = _any_of(
    r"insufficient (account )?(balance|credits?|funds)",
    r"credit balance|account is in arrears",
    r"exceeded your current quota",
    r"(spend|spending|usage) (limit|cap)",
    r"budget has been exceeded|(budget|key) limit exceeded",
    r"余额不足|欠费",
)
_DAILY_QUOTA = re.compile(r'"quotaId":\s*"[^"]*PerDay|free-models-per-day')
# Gemini and DashScope report a minute's limit in the very words that OpenAI uses for an empty account.
_MINUTE_QUOTA = re.compile(r'"quotaId":\s*"[^"]*PerMinute|error-code#token-limit')
# OpenRouter's 402 for credit that calls under way have reserved, and will mostly give back.
_RESERVED_CREDIT = "openrouter_in_flight_budget"
_KEY = _any_of(
    r"(invalid|incorrect|missing|expired|wrong|no)[ _-]?(x-)?api[ _-]?key",
    r"api[ _-]?key[ _](is )?(not valid|invalid|expired|missing)",
    r"authentication[ _](error|fail)",
    r"unauthenticated|unauthorized",
    # LiteLLM's answer to any key but its master key, where it has no database to look keys up in.
    r"no_db_connection",
)
_TOO_LONG = _any_of(
    r"context[ _](length|window|size|limit)",
    r"ContextWindowExceeded",
    r"(prompt|input|message|request|string)s?[ _](is |are )?too[ _](long|large)",
    r"string_above_max_length",
    r"input token count.{0,40}exceeds",
    r"range of input length",
    r"`inputs` (tokens|must have less)",
    r"longer than the maximum model length",
    r"exceeded model token limit",
    r"exceeds the available context",
    r"prompt ?超长",
)
_FILTERED = _any_of(
    r"content[ _]?(filter|policy|management|exists risk)",
    r"data_?inspection_?failed",
    r"moderation|flagged|inappropriate|invalid_prompt|safety|sensitive ?content",
    r"敏感|不安全",
)
_MODEL = _any_of(
    r"model_?not_?found|DeploymentNotFound",
    r"(invalid|unknown|unsupported|no such)[ _]model",
    r"\bmodels?\b.{0,100}(not found|not exist|n't exist)",
    r"not a valid model|not_found_error model:|(provide a|missing) model",
    r"模型不存在",
)
_THROTTLED = _any_of(r"rate[ _]?limit", r"too many requests", r"RESOURCE_EXHAUSTED", r"throttl")
_INVALID = _any_of(r"invalid_request", r"validation", r"INVALID_ARGUMENT")
_FIRST_EVENT = re.compile(r"(?:event:.*\n)?data:(.*)")
_LABELS = ("code", "type", "error_type", "status", "param")
_BY_STATUS = {
    401: Cause.KEY,
    402: Cause.QUOTA,
    403: Cause.KEY,
    404: Cause.URL,
    405: Cause.URL,
    407: Cause.UNREACHABLE,
    408: Cause.OUTAGE,
    409: Cause.OUTAGE,
    410: Cause.URL,
    413: Cause.REFUSED,
    424: Cause.OUTAGE,
    425: Cause.OUTAGE,
    499: Cause.OUTAGE,
    501: Cause.URL,
}


def from_response(status: int, headers: Mapping[str, str], body: bytes, prompt: str = "") -> Fault:
    """The fault in a reply whose status is not 2xx."""
    if status < 400:
        return Fault(Cause.URL, "it redirects, and redirects are not followed", status=status)
    text = body.decode(errors="replace").strip()
    try:
        document = json.loads(event[1] if (event := _FIRST_EVENT.match(text)) else text)
    except (ValueError, RecursionError):
        title = re.search(r"<title>([^<]*)", text, re.IGNORECASE)
        document = title[1] if title else "" if text.startswith("<") else text
    fault = _classify(status, headers, document, text, prompt)
    fault.status = status
    if fault.cause is Cause.REJECTED and headers.get("x-should-retry") == "true":
        fault.cause = Cause.OUTAGE
    return fault


def from_document(document: Any) -> Fault:
    """The fault in an error that came inside a 200 or in mid-stream."""
    error = _error_in(document)
    codes = (error.get(name) for name in ("code", "status", "status_code"))
    status = next((int(code) for code in map(str, codes) if re.fullmatch(r"[45]\d\d", code)), None)
    return _classify(status, {}, document, json.dumps(document), "")


def is_too_long(words: str) -> bool:
    """Whether a refusal is for the length of the prompt."""
    return _TOO_LONG.search(words) is not None


def _error_in(document: Any) -> dict[str, Any]:
    if isinstance(document, list) and document:
        document = document[0]
    if not isinstance(document, dict):
        return {"message": document}
    inner = document.get("error")
    if isinstance(inner, dict):
        return inner
    return {**document, "message": inner} if inner and not document.get("message") else document


def _message_of(error: Mapping[str, Any]) -> str:
    message = next(filter(None, map(error.get, ("message", "detail", "msg", "error_msg"))), "")
    if isinstance(message, list):
        return "; ".join(filter(None, map(_complaint, message)))
    # OpenRouter's own message is only "Provider returned error".
    upstream = dig(error, "metadata", "raw")
    return f"{message}: {upstream}" if upstream else str(message)


def _complaint(entry: Any) -> str:
    """One of a list of validation errors, less the `input` in which FastAPI echoes the request."""
    if not isinstance(entry, dict):
        return str(entry)
    return ": ".join(str(value) for name, value in entry.items() if value and name != "input")


def _labels_of(error: Mapping[str, Any]) -> str:
    labels = (*map(error.get, _LABELS), dig(error, "details", "error_code"))
    return " ".join(dict.fromkeys(label for label in labels if isinstance(label, str)))


def _is_spent(labels: str, words: str, raw: str, wait: float | None) -> bool:
    if _DAILY_QUOTA.search(raw):
        return True
    if _MINUTE_QUOTA.search(raw):
        return False
    return bool(_QUOTA_CODE.search(labels) or (wait is None and _QUOTA_WORDS.search(words)))


def _classify(status: int | None, headers: Mapping[str, str], document: Any, raw: str, prompt: str) -> Fault:
    error = _error_in(document)
    message, labels = _message_of(error), _labels_of(error)
    # A question about API keys or credit, quoted back to us, must not pass for the provider's own words.
    words = f"{labels} {message.replace(prompt, '') if len(prompt) > 12 else message}"[:2000]
    reserved = dig(error, "metadata", "limit_source") == _RESERVED_CREDIT
    throttled = reserved or status == 429 or (status is None and bool(_THROTTLED.search(words)))
    wait = requested_wait(headers, raw, throttled=throttled)
    if (not reserved and _is_spent(labels, words, raw, wait)) or (throttled and (wait or 0) > LONGEST_WAIT):
        cause, wait = Cause.QUOTA, None
    elif throttled:
        # OpenAI's answer to a prompt that is larger than a whole minute's allowance of tokens.
        cause = Cause.REFUSED if "request too large" in words.lower() else Cause.THROTTLED
    else:
        cause = _cause_of(status, words)
    if cause not in (Cause.THROTTLED, Cause.OUTAGE):
        wait = None
    detail = f"{message} [{labels}]" if message and labels else message or labels
    return Fault(cause, detail, retry_after=wait and min(wait, LONGEST_WAIT))


def _cause_of(status: int | None, words: str) -> Cause:
    if status in (401, 402):
        return _BY_STATUS[status]
    if _TOO_LONG.search(words):
        return Cause.REFUSED
    if status is not None and status >= 500:
        return _BY_STATUS.get(status, Cause.OUTAGE)
    for pattern, cause in ((_KEY, Cause.KEY), (_MODEL, Cause.MODEL), (_FILTERED, Cause.REFUSED)):
        if pattern.search(words):
            return cause
    if status is None:
        return Cause.REJECTED if _INVALID.search(words) else Cause.OUTAGE
    return _BY_STATUS.get(status, Cause.REJECTED)
