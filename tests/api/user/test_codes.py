import re
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from arena.accounts import codes
from arena.core import limits
from arena.core.columns import now
from tests.support.client import PASSWORD, Client
from tests.support.outbox import other_code, read_outbox, receive_code

MOBILE, EMAIL = "13800138000", "ada@example.com"


@pytest.fixture
def ada(make_member):
    return make_member("ada", mobile=MOBILE, mobile_key=f"+86{MOBILE}", email=EMAIL, email_key=EMAIL)


@pytest.fixture
def pass_time(monkeypatch):
    ahead = []
    monkeypatch.setattr(codes, "now", lambda: now() + timedelta(seconds=sum(ahead)))
    monkeypatch.setattr(limits, "time", SimpleNamespace(time=lambda: time.time() + sum(ahead)))
    return ahead.append


def verify(client, code, mobile=MOBILE, **options):
    return client.post("/user/verify_code", {"mobile": mobile, "verify_code": code}, **options)


def log_in(client, code, mobile=MOBILE, **options):
    return client.post("/user/login_with_verify_code", {"mobile": mobile, "code": code}, **options)


def test_checking_keeps_a_code_and_logging_in_uses_it_up(ada, stranger):
    code = receive_code(stranger, mobile="+86 138 0013 8000")
    (sent,) = read_outbox(stranger.app.instance_path)
    assert re.fullmatch(r"\d{6}", code) and code in sent["text"] and sent["to"] == "+8613800138000"
    for _ in range(6):
        verify(stranger, code, status=200)
    verify(stranger, int(code), int(MOBILE), status=200)
    session = log_in(stranger, code, status=200).json
    assert (session["userId"], session["username"]) == (ada.id, "ada")
    Client(stranger.app, session["jwt"]).get("/user/retrieve_password", status=200)
    assert log_in(stranger, code, status=401).json["message"] == "Invalid code"


def test_a_code_logs_in_once_however_many_present_it(ada, stranger):
    code = receive_code(stranger, mobile=MOBILE)
    with ThreadPoolExecutor(6) as pool:
        statuses = pool.map(lambda _: log_in(stranger, code).status_code, range(6))
    assert sorted(statuses) == [200] + [401] * 5


@pytest.mark.parametrize(("wrong_tries", "status"), [(4, 200), (5, 401)])
def test_a_code_dies_after_five_wrong_tries(ada, stranger, wrong_tries, status):
    code = receive_code(stranger, mobile=MOBILE)
    with ThreadPoolExecutor(wrong_tries) as pool:
        routes = [verify, log_in, verify, log_in, verify][:wrong_tries]
        list(pool.map(lambda route: route(stranger, other_code(code), status=401), routes))
    verify(stranger, code, status=status)


def test_a_code_lives_ten_minutes_and_so_does_its_verification(stranger, configure, pass_time):
    configure(require_verified_mobile=True)
    code = receive_code(stranger, mobile=MOBILE)
    pass_time(540)
    verify(stranger, code, status=200)
    pass_time(61)
    verify(stranger, code, status=401)
    pass_time(540)
    stranger.post("/user/register", {"username": "ada", "password": PASSWORD, "mobile": MOBILE}, status=400)


def test_a_code_is_good_for_its_own_recipient_only(stranger):
    code = receive_code(stranger, email="Ada@Example.com")
    stranger.post("/user/verify_email", {"email": EMAIL, "verify_code": code}, status=200)
    stranger.post("/user/verify_email", {"email": "eve@example.com", "verify_code": code}, status=401)
    verify(stranger, code, status=401)


def test_a_stranger_learns_nothing_about_accounts(ada, stranger):
    def replies(mobile):
        sent = stranger.post("/user/send_message", {"mobile": mobile})
        wrong = other_code(read_outbox(stranger.app.instance_path)[-1]["code"])
        reset = stranger.post("/user/reset_password", {"mobile": mobile, "code": wrong, "password": PASSWORD})
        seen = [sent, verify(stranger, wrong, mobile), log_in(stranger, wrong, mobile), reset]
        return [(reply.status_code, reply.json) for reply in seen]

    assert replies(MOBILE) == replies("13900139000")


def test_a_right_code_with_no_account_is_kept(stranger):
    code = receive_code(stranger, mobile=MOBILE)
    assert log_in(stranger, code, status=401).json["message"] == "Invalid credentials"
    verify(stranger, code, status=200)


def test_bad_input_has_the_contracts_status_and_sends_nothing(stranger):
    for body in ({}, {"mobile": "123", "email": "x", "code": "123456"}, {"mobile": [1], "email": {}}):
        stranger.post("/user/send_message", body, status=401)
        stranger.post("/user/send_email", body, status=401)
        for route, message in (
            ("verify_code", "Invalid code"),
            ("verify_email", "Invalid code"),
            ("login_with_verify_code", "Invalid credentials"),
        ):
            assert stranger.post(f"/user/{route}", body, status=401).json["message"] == message
    assert read_outbox(stranger.app.instance_path) == []


@pytest.mark.parametrize("recipient", [{"mobile": MOBILE}, {"email": EMAIL}])
def test_a_reset_sets_the_password_and_revokes_every_token(ada, stranger, recipient):
    body = recipient | {"verify_code": receive_code(stranger, **recipient), "password": "a new password"}
    stranger.post("/user/reset_password", body | {"password": "short"}, status=400)
    stranger.post("/user/reset_password", body | {"mobile": "", "email": ""}, status=400)
    stranger.post("/user/reset_password", body, status=200)
    stranger.post("/user/reset_password", body, status=401)
    ada.get("/user/retrieve_password", status=401)
    stranger.post("/user/login", {"username": "ada", "password": "a new password"}, status=200)


def test_neither_code_nor_number_is_stored_in_the_clear(stranger):
    code = receive_code(stranger, mobile=MOBILE)
    instance = Path(stranger.app.instance_path)
    stored = b"".join(file.read_bytes() for file in instance.glob("arena.db*"))
    assert MOBILE.encode() not in stored
    assert not re.search(rb"(?<![0-9a-f])%b(?![0-9a-f])" % code.encode(), stored)
    assert (instance / "outbox.jsonl").stat().st_mode & 0o777 == 0o600


def test_a_number_gets_one_code_a_minute_and_ten_a_day(stranger, configure, pass_time):
    configure(ratelimit_enabled=True)
    first = receive_code(stranger, mobile=MOBILE)
    too_soon = stranger.post("/user/send_message", {"mobile": "0086-138-0013-8000"}, status=429)
    assert int(too_soon.headers["Retry-After"]) <= 60
    verify(stranger, first, status=200)
    for _ in range(9):
        pass_time(61)
        newest = receive_code(stranger, mobile=MOBILE)
    pass_time(61)
    assert "today" in stranger.post("/user/send_message", {"mobile": MOBILE}, status=429).json["message"]
    verify(stranger, newest, status=200)


def test_an_address_gets_twenty_codes_an_hour_and_thirty_guesses(stranger, configure):
    configure(ratelimit_enabled=True)
    for number in range(21):
        stranger.post(
            "/user/send_message", {"mobile": 13800138000 + number}, status=201 if number < 20 else 429
        )
    elsewhere = {"REMOTE_ADDR": "10.0.0.2"}
    stranger.post("/user/send_message", {"mobile": "13800138020"}, environ_base=elsewhere, status=201)
    for number in range(31):
        verify(stranger, "000000", 13900139000 + number, status=401 if number < 30 else 429)


def test_the_daily_budget_holds_with_request_limits_off(stranger, configure):
    configure(daily_codes=2)
    statuses = [
        stranger.post("/user/send_message", {"mobile": 13800138000 + n}).status_code for n in range(3)
    ]
    assert statuses == [201, 201, 429]
    stranger.post("/user/send_email", {"email": EMAIL}, status=201)
