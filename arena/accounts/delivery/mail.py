"""Email by SMTP. Only a relay on this machine may go without TLS."""

import smtplib
import ssl
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate, make_msgid, parseaddr
from urllib.parse import unquote, urlsplit

from arena.accounts.delivery.message import TIMEOUT_SECONDS, CodeMessage, Refused
from arena.config import Settings
from arena.core.errors import Misconfigured

_PORTS = {"smtp": 587, "smtps": 465}
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class _Server:
    starts_with_tls: bool
    host: str
    port: int
    user: str
    password: str = field(repr=False)
    sender: str


def check(configured: Settings) -> None:
    if configured.smtp_url:
        _server(configured)
    elif configured.mail_from:
        raise Misconfigured("ARENA_MAIL_FROM is set, but ARENA_SMTP_URL is not.")


def send(configured: Settings, message: CodeMessage) -> None:
    server = _server(configured)
    try:
        with closing(_connect(server)) as connection:
            _secure(connection, server)
            if server.user:
                connection.login(server.user, server.password)
            connection.send_message(_compose(server, message), to_addrs=[message.to])
            # The server has taken the message, however it says goodbye.
            with suppress(OSError):
                connection.quit()
    except smtplib.SMTPRecipientsRefused as error:
        raise Refused(f"SMTP {error.recipients[message.to][0]}") from None
    except smtplib.SMTPResponseException as error:
        raise Refused(f"SMTP {error.smtp_code}") from None


def _connect(server: _Server) -> smtplib.SMTP:
    if server.starts_with_tls:
        tls = ssl.create_default_context()
        return smtplib.SMTP_SSL(server.host, server.port, timeout=TIMEOUT_SECONDS, context=tls)
    return smtplib.SMTP(server.host, server.port, timeout=TIMEOUT_SECONDS)


def _secure(connection: smtplib.SMTP, server: _Server) -> None:
    if server.starts_with_tls:
        return
    connection.ehlo_or_helo_if_needed()
    if connection.has_extn("starttls"):
        connection.starttls(context=ssl.create_default_context())
    elif server.host not in _THIS_MACHINE:
        raise Refused("the server offers no TLS")


def _compose(server: _Server, message: CodeMessage) -> EmailMessage:
    mail = EmailMessage()
    mail["From"] = server.sender
    mail["To"] = message.to
    mail["Subject"] = "Your Arena code"
    mail["Date"] = formatdate(usegmt=True)
    mail["Message-ID"] = make_msgid(domain=parseaddr(server.sender)[1].rpartition("@")[2])
    mail["Auto-Submitted"] = "auto-generated"
    mail.set_content(message.text)
    return mail


def _server(configured: Settings) -> _Server:
    malformed = Misconfigured(
        "ARENA_SMTP_URL must read smtp://user:password@host:port or smtps://…, with any / ? or # in the "
        "password percent-encoded."
    )
    try:
        url = urlsplit(configured.smtp_url)
        port = url.port or _PORTS[url.scheme]
    except (KeyError, ValueError):
        raise malformed from None
    if not url.hostname or url.path.strip("/") or url.query or url.fragment:
        raise malformed
    user, password = unquote(url.username or ""), unquote(url.password or "")
    sender = configured.mail_from or user
    if "@" not in parseaddr(sender)[1]:
        raise Misconfigured("ARENA_SMTP_URL also needs ARENA_MAIL_FROM, the address that mail comes from.")
    return _Server(url.scheme == "smtps", url.hostname, port, user, password, sender)
