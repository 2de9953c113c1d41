"""Choosing a sender, and telling of its failure without telling the code."""

import logging
import re
import ssl
from collections.abc import Callable, Iterator
from contextvars import ContextVar

import requests

from arena.accounts.delivery import mail, outbox, sms
from arena.accounts.delivery.message import CodeMessage
from arena.config import Settings
from arena.core.errors import UpstreamFailure, UpstreamTimeout
from arena.core.settings import settings

log = logging.getLogger(__name__)

# These log URLs and bodies, and Aliyun's URL holds the code. They are muted for the sending thread alone.
_TALKATIVE = (
    "alibabacloud-tea",
    "darabonba-core",
    "tencentcloud_sdk_common",
    "twilio.http_client",
    "urllib3.connection",
    "urllib3.connectionpool",
    "urllib3.poolmanager",
    "urllib3.util.retry",
)
_is_sending: ContextVar[bool] = ContextVar("is_sending", default=False)
for _name in _TALKATIVE:
    logging.getLogger(_name).addFilter(lambda _record: not _is_sending.get())

_ERROR_CODE = re.compile(r"[\w. ]{1,80}", re.ASCII)
_FAULTS: dict[type[BaseException], str] = {
    ssl.SSLCertVerificationError: "the server's certificate is not trusted",
    ssl.SSLError: "TLS failed",
    ConnectionError: "no connection",
    requests.ConnectionError: "no connection",
}


def check_delivery() -> list[str]:
    """What the operator should know at start-up. Raises Misconfigured where a sender is half set."""
    configured = settings()
    sms.check(configured)
    mail.check(configured)
    senders = [("SMS", "SMS_BACKEND", configured.sms_backend), ("Email", "SMTP_URL", configured.smtp_url)]
    return [
        f"{kind} codes go to {outbox.path(configured)}, since ARENA_{variable} is not set."
        for kind, variable, value in senders
        if not value
    ]


def send_sms(message: CodeMessage) -> None:
    sms.check(configured := settings())
    sender = sms.BACKENDS[configured.sms_backend].send if configured.sms_backend else outbox.send
    _deliver("SMS", sender, message)


def send_email(message: CodeMessage) -> None:
    mail.check(configured := settings())
    _deliver("email", mail.send if configured.smtp_url else outbox.send, message)


def _deliver(kind: str, sender: Callable[[Settings, CodeMessage], None], message: CodeMessage) -> None:
    muted = _is_sending.set(True)
    try:
        sender(settings(), message)
        return
    except Exception as error:
        # The SDKs share no base class, and a reply of the wrong shape fails anywhere inside them.
        failure = _failure(kind, list(_chain(error)), message)
    finally:
        _is_sending.reset(muted)
    log.warning("%s", failure.message)
    # Raised out here, it carries no context for a traceback to print.
    raise failure


def _failure(kind: str, errors: list[BaseException], message: CodeMessage) -> UpstreamFailure:
    """An exception's own text may quote the request, so only its type and error code are used."""
    if any(isinstance(error, TimeoutError | requests.Timeout) for error in errors):
        return UpstreamTimeout(f"The {kind} may not have been sent: the server did not answer in time.")
    faults = [text for fault, text in _FAULTS.items() if any(isinstance(error, fault) for error in errors)]
    named = [str(getattr(error, "code", None) or "").replace(message.code, "") for error in errors]
    cause = next(iter([*faults, *filter(_ERROR_CODE.fullmatch, named)]), type(errors[0]).__name__)
    return UpstreamFailure(f"The {kind} was not sent: {cause}.")


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = getattr(error, "inner_exception", None) or error.__context__
