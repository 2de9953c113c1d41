"""ARENA_TRUST_MEMBERS=false: a stolen token cannot become the account."""

from dataclasses import replace

import pytest

from arena.accounts import login
from tests.support.client import PASSWORD
from tests.support.outbox import other_code, receive_code

MOBILE, EMAIL = "13800138000", "ada@example.com"
CHANGES = [{"password": "the thief's own"}, {"mobile": "13900139000"}, {"email": "thief@example.com"}]


@pytest.fixture
def ada(make_member, configure):
    configure(trust_members=False)
    return make_member("ada", mobile=MOBILE, mobile_key=f"+86{MOBILE}", email=EMAIL, email_key=EMAIL)


def change(client, user, values, status):
    return client.patch(f"/user/update/{user.id}", values, status=status).json


def reset(stranger, email, status):
    asked = {"email": email, "verify_code": receive_code(stranger, email=email), "password": "a new password"}
    stranger.post("/user/reset_password", asked, status=status)


@pytest.mark.parametrize("values", [*CHANGES, {"email": None}], ids=str)
@pytest.mark.extended
def test_a_way_in_changes_only_with_the_current_password(ada, values):
    before = ada.get(f"/user/retrieve/{ada.id}").json
    for offered in ({}, {"current_password": "a wrong guess"}):
        assert "current_password" in change(ada, ada, values | offered, 400)["error"]
    assert ada.get(f"/user/retrieve/{ada.id}").json == before
    change(ada, ada, values | {"current_password": PASSWORD}, 200)


@pytest.mark.extended
def test_the_rest_of_a_profile_needs_no_proof(ada):
    profile = ada.get(f"/user/retrieve/{ada.id}").json
    ada.put(f"/user/update/{ada.id}", profile | {"username": "Ada L"}, status=200)


def test_an_admin_gives_their_own_password(ada, admin):
    change(admin, ada, CHANGES[2], 400)
    change(admin, ada, CHANGES[2] | {"current_password": PASSWORD}, 200)


@pytest.mark.extended
def test_a_code_to_the_present_number_is_proof_once(ada):
    for elsewhere in ({"email": "thief@example.com"}, {"email": EMAIL}, {"mobile": "13900139000"}):
        change(ada, ada, CHANGES[2] | {"verify_code": receive_code(ada, **elsewhere)}, 400)
    code = receive_code(ada, mobile=MOBILE)
    change(ada, ada, CHANGES[2] | {"verify_code": other_code(code)}, 400)
    change(ada, ada, CHANGES[2] | {"verify_code": code}, 200)
    change(ada, ada, CHANGES[1] | {"verify_code": code}, 400)


@pytest.mark.extended
def test_only_an_address_that_its_holder_verified_resets_a_password(ada, member, stranger):
    verification = {"email": EMAIL, "verify_code": receive_code(stranger, email=EMAIL)}
    for reader_of_the_mailbox in (stranger, member):
        reader_of_the_mailbox.post("/user/verify_email", verification, status=200)
    assert ada.get(f"/user/retrieve/{ada.id}").json["email_verified"] is False
    ada.post("/user/verify_email", verification, status=200)
    assert ada.get(f"/user/retrieve/{ada.id}").json["email_verified"] is True
    reset(stranger, EMAIL, 200)


def test_a_new_address_starts_unverified(ada, stranger):
    ada.post(
        "/user/verify_email", {"email": EMAIL, "verify_code": receive_code(ada, email=EMAIL)}, status=200
    )
    change(ada, ada, CHANGES[2] | {"current_password": PASSWORD}, 200)
    reset(stranger, "thief@example.com", 401)


@pytest.mark.extended
def test_an_address_verified_just_before_signing_up_counts(stranger, configure):
    configure(trust_members=False)
    code = receive_code(stranger, email=EMAIL)
    stranger.post("/user/verify_email", {"email": EMAIL, "verify_code": code}, status=200)
    stranger.post("/user/sign_up", {"username": "ada", "password": PASSWORD, "email": EMAIL}, status=201)
    reset(stranger, EMAIL, 200)


@pytest.mark.extended
def test_renaming_the_account_gives_no_more_guesses(ada, configure, monkeypatch):
    configure(ratelimit_enabled=True)
    monkeypatch.setattr(login, "FAILURES_PER_ACCOUNT", replace(login.FAILURES_PER_ACCOUNT, allowed=1))
    guess = CHANGES[2] | {"current_password": "a wrong guess"}
    change(ada, ada, guess, 400)
    change(ada, ada, {"username": "renamed"}, 200)
    change(ada, ada, guess, 429)
