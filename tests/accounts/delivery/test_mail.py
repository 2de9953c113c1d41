import email
import email.policy
import re
import socket
import ssl
from contextlib import ExitStack

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from arena.accounts.delivery import check_delivery, mail
from arena.core.errors import Misconfigured

LOGIN = "arena%40example.com:p%2Fss"

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")


class Mailbox:
    def __init__(self):
        self.mails, self.logins, self.verdict = [], [], "250 OK"

    def authenticate(self, _server, _session, _envelope, _mechanism, credentials):
        self.logins.append(credentials)
        return AuthResult(success=credentials == (b"arena@example.com", b"p/ss"), handled=False)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        envelope.rcpt_tos.append(address)
        return "550 No such mailbox" if address.startswith("nobody") else "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return self.verdict


@pytest.fixture
def start_server(configure, monkeypatch, tmp_path):
    def start(security, login=LOGIN, trusted=True):
        authority, tls, mailbox = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Mailbox()
        authority.issue_cert("127.0.0.1").configure_cert(tls)
        (authority if trusted else trustme.CA()).cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        options = {
            "starttls": {"tls_context": tls, "require_starttls": True},
            "tls": {"ssl_context": tls},
            "none": {},
        }[security]
        options |= {"authenticator": mailbox.authenticate, "auth_require_tls": False, "ready_timeout": 60}
        controller = Controller(mailbox, "127.0.0.1", port, server_hostname="localhost", **options)
        controller.start()
        running.callback(controller.stop)
        configure(smtp_url=f"{'smtps' if security == 'tls' else 'smtp'}://{login}@127.0.0.1:{port}")
        return mailbox

    with ExitStack() as running:
        yield start


def ask(stranger, status, address="ada@example.com"):
    return stranger.post("/user/send_email", {"email": address}, status=status).json["message"]


@pytest.mark.parametrize("security", ["starttls", "tls", "none"])
def test_the_mailed_code_works(stranger, start_server, security):
    mailbox = start_server(security)
    ask(stranger, 201)
    (sent,) = mailbox.mails
    assert (sent["From"], sent["To"]) == ("arena@example.com", "ada@example.com")
    code = re.search(r"\d{6}", sent.get_content())[0]
    stranger.post("/user/verify_email", {"email": "ada@example.com", "code": code}, status=200)


def test_the_password_goes_only_to_a_trusted_server(stranger, start_server, monkeypatch):
    monkeypatch.setattr(mail, "_THIS_MACHINE", ())
    for security, cause in (("starttls", "not trusted"), ("tls", "not trusted"), ("none", "offers no TLS")):
        mailbox = start_server(security, trusted=False)
        assert cause in ask(stranger, 502)
        assert mailbox.logins == mailbox.mails == []


def test_a_refusal_at_any_step_is_reported(stranger, start_server):
    start_server("starttls", login="arena%40example.com:wrong")
    assert "SMTP 535" in ask(stranger, 502)
    mailbox = start_server("starttls")
    assert "SMTP 550" in ask(stranger, 502, "nobody@example.com")
    mailbox.verdict = "554 Looks like spam"
    assert "SMTP 554" in ask(stranger, 502)


def test_a_silent_server_is_a_timeout(stranger, configure, monkeypatch):
    monkeypatch.setattr(mail, "TIMEOUT_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        configure(smtp_url=f"smtp://127.0.0.1:{silent.getsockname()[1]}", mail_from="Arena <a@example.com>")
        ask(stranger, 504)


def test_start_up_refuses_a_half_set_server_and_shows_no_password(app, configure):
    for url, sender in (
        ("http://127.0.0.1", "a@example.com"),
        ("smtp://user:hun/ter2@127.0.0.1", "a@example.com"),
        ("smtp://user:hunter2@127.0.0.1", ""),
        ("", "a@example.com"),
    ):
        configure(smtp_url=url, mail_from=sender)
        with app.app_context(), pytest.raises(Misconfigured, match="ARENA_SMTP_URL") as raised:
            check_delivery()
        assert "hun" not in raised.value.message
