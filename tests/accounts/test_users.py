import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from argon2 import PasswordHasher
from hypothesis import given
from hypothesis import strategies as st

from arena.accounts import identifiers, login, passwords, tokens, users
from arena.core.errors import InvalidInput, Unauthorized
from tests.support.client import PASSWORD


def test_an_operator_makes_accounts_and_sets_passwords_without_an_invitation(app, stranger, configure):
    configure(invite_code="needed", require_verified_mobile=True)
    with app.app_context():
        user = users.create_user("ada", PASSWORD, is_admin=True, mobile="13800138000")
        token = tokens.issue_token(user)
        with pytest.raises(InvalidInput, match="8"):
            users.set_password(user, "short")
        users.set_password(users.get_user_by_name("ada"), "a new password")
        assert tokens.token_owner(token) is None
    stranger.post("/user/login", {"username": "ada", "password": "a new password"}, status=200)


def test_a_login_overtaken_by_a_password_change_gets_no_token(app, member):
    with app.app_context():
        user = login.with_password("member", PASSWORD, "10.0.0.1")
        with ThreadPoolExecutor(1) as pool:
            change = {"password": "a new password"}
            pool.submit(member.patch, f"/user/update/{member.id}", change, status=200).result()
        with pytest.raises(Unauthorized):
            tokens.issue_token(user)


def test_an_unknown_name_costs_a_hash_and_only_two_run_at_once(monkeypatch):
    running, peaks, paired = [], [], threading.Barrier(2, timeout=30)

    def watched(*_arguments):
        running.append(None)
        paired.wait()
        peaks.append(len(running))
        paired.wait()
        running.pop()

    monkeypatch.setattr(PasswordHasher, "hash", watched)
    with ThreadPoolExecutor(16) as pool:
        assert not any(pool.map(lambda _: passwords.password_matches("", PASSWORD), range(32)))
    assert peaks == [2] * 32


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("13800138000", "+8613800138000"),
        ("+86 138 0013 8000", "+8613800138000"),
        ("0086-138-0013-8000", "+8613800138000"),
        ("8613800138000", "+8613800138000"),
        ("＋８６１３８００１３８０００", "+8613800138000"),
        ("+1 (415) 555-0132", "+14155550132"),
        ("+44 07700 900123", "+447700900123"),
    ],
)
def test_a_number_has_one_form(typed, key):
    assert identifiers.mobile_key(typed) == key


@given(st.text("+0123456789 -,;x٣", max_size=16) | st.from_regex(r"\+?[1-9][0-9]{9,12}", fullmatch=True))
def test_a_numbers_form_is_stable_and_its_mask_hides_it(typed):
    try:
        key = identifiers.mobile_key(typed)
    except InvalidInput:
        return
    assert identifiers.mobile_key(key) == key
    assert sum(map(str.isdigit, identifiers.mask_mobile(key))) <= len(key) - 4
