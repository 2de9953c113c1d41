"""To whom a private instance sends codes."""

import threading

import pytest

from arena.accounts import code_requests, codes, delivery
from arena.core.errors import UpstreamFailure
from tests.support.client import PASSWORD
from tests.support.outbox import read_outbox

MOBILE, EMAIL, NEW_MOBILE = "+8613800138000", "ada@example.com", "+8613900139000"


@pytest.fixture(autouse=True)
def ada(make_member, configure, monkeypatch):
    monkeypatch.setattr(codes, "DISCREET_SECONDS", 0)
    configure(private=True)
    return make_member("ada", mobile=MOBILE, mobile_key=MOBILE, email=EMAIL, email_key=EMAIL)


def ask(client, to, status=201, **more):
    """The code, if one went out."""
    before = len(read_outbox(client.app.instance_path))
    path, name = ("/user/send_email", "email") if "@" in to else ("/user/send_message", "mobile")
    client.post(path, {name: to, **more}, status=status)
    for thread in threading.enumerate():
        if thread.name == "code":
            thread.join()
    return next((sent["code"] for sent in read_outbox(client.app.instance_path)[before:]), None)


def test_a_stranger_has_codes_sent_to_members_only_and_spends_none_of_their_budget(stranger, configure):
    configure(daily_codes=1)
    assert [ask(stranger, to) for to in (NEW_MOBILE, "eve@example.com")] == [None, None]
    stranger.post(
        "/user/login_with_verify_code", {"mobile": MOBILE, "code": ask(stranger, MOBILE)}, status=200
    )
    reset = {"email": EMAIL, "code": ask(stranger, EMAIL), "password": "another password"}
    stranger.post("/user/reset_password", reset, status=200)


def test_a_member_has_a_code_sent_to_their_new_number(ada):
    assert ask(ada, NEW_MOBILE)


def test_the_invited_verify_a_number_and_a_few_need_not_show_the_invitation_first(stranger, configure):
    configure(invite_code="come in", require_verified_mobile=True)
    allowed = code_requests.UNINVITED.allowed
    sent = [bool(ask(stranger, f"+86137001370{n:02}")) for n in range(allowed + 1)]
    assert sent == [True] * allowed + [False]
    assert ask(stranger, MOBILE)
    assert not ask(stranger, NEW_MOBILE, 401, secret="a guess")
    code = ask(stranger, NEW_MOBILE, secret="come in")
    stranger.post("/user/verify_code", {"mobile": NEW_MOBILE, "code": code}, status=200)
    account = {"username": "bob", "password": PASSWORD, "mobile": NEW_MOBILE, "secret": "come in"}
    stranger.post("/user/register", account, status=201)


@pytest.mark.parametrize("to", [MOBILE, NEW_MOBILE])
def test_neither_a_slow_failing_sender_nor_a_limit_tells_who_is_a_member(
    stranger, configure, monkeypatch, to
):
    answered, waits = threading.Event(), []

    def fail_late(_message):
        waits.append(answered.wait(10))
        raise UpstreamFailure("The SMS was not sent.")

    monkeypatch.setattr(delivery, "send_sms", fail_late)
    configure(ratelimit_enabled=True)
    stranger.post("/user/send_message", {"mobile": to}, status=201)
    answered.set()
    for _ in range(2):
        ask(stranger, to, 429)
    assert waits == [True] * (to == MOBILE)
