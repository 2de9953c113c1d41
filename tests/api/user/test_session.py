from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tests.support.client import PASSWORD, Client


def attempt(client, username, password="a wrong one", address="10.0.0.1", **options):
    body = {"username": username, "password": password}
    return client.post("/user/login", body, environ_base={"REMOTE_ADDR": address}, **options)


def test_logging_out_revokes_that_token_alone(member, stranger):
    session = attempt(stranger, "member", PASSWORD, status=200).json
    assert (session["message"], session["userId"], session["username"]) == ("ok", member.id, "member")
    Client(stranger.app, session["jwt"]).post("/user/logout", status=200)
    Client(stranger.app, session["jwt"]).post("/user/logout", status=401)
    member.get("/user/retrieve_password", status=200)


def test_every_failure_reads_alike(member, stranger):
    bodies = [{"username": "member", "password": "x"}, {"username": "nobody", "password": "x"}, {}, [1]]
    for body in bodies:
        assert stranger.post("/user/login", body, status=401).json["message"] == "Invalid credentials"


@pytest.mark.parametrize("username", ["member", "nobody"])
def test_guesses_at_one_name_are_counted_over_all_addresses(member, stranger, configure, username):
    configure(ratelimit_enabled=True)
    with ThreadPoolExecutor(13) as pool:
        replies = pool.map(lambda n: attempt(stranger, username, address=f"10.0.1.{n}"), range(13))
    assert sorted(reply.status_code for reply in replies) == [401] * 10 + [429] * 3
    refused = attempt(stranger, username.upper(), PASSWORD, status=429)
    assert 0 < int(refused.headers["Retry-After"]) <= 600
    attempt(stranger, "admin", PASSWORD, status=200)


def test_a_new_password_ends_a_lock_out(member, stranger, configure):
    configure(ratelimit_enabled=True)
    while attempt(stranger, "member").status_code == 401:
        pass
    member.patch(f"/user/update/{member.id}", {"password": "a new password"}, status=200)
    attempt(stranger, "member", "a new password", status=200)


def test_guesses_from_one_address_are_counted_over_all_names(stranger, configure):
    configure(ratelimit_enabled=True)
    # Past the tenth, the account's limit answers, and the address still pays.
    for _ in range(30):
        attempt(stranger, "nobody")
    attempt(stranger, "admin", PASSWORD, status=429, headers={"X-Forwarded-For": "10.9.9.9"})
    attempt(stranger, "admin", PASSWORD, address="10.0.0.2", status=200)


class TestBehindTwoProxies:
    @pytest.fixture
    def app_settings(self, app_settings):
        return replace(app_settings, proxy_count=2, ratelimit_enabled=True)

    def test_the_address_is_the_one_that_the_outer_proxy_saw(self, stranger):
        def forwarded(claimed, seen):
            return {"X-Forwarded-For": f"{claimed}, {seen}, 10.0.0.9"}

        for number in range(30):
            attempt(stranger, "nobody", headers=forwarded(f"10.1.1.{number}", f"2001:db8::{number}"))
        attempt(stranger, "admin", PASSWORD, status=429, headers=forwarded("10.2.2.2", "2001:db8::ffff"))
        attempt(stranger, "admin", PASSWORD, status=200, headers=forwarded("10.1.1.1", "2001:db8:1::1"))


def test_good_logins_that_arrive_together_are_not_throttled(member, stranger, configure):
    configure(ratelimit_enabled=True)
    with ThreadPoolExecutor(12) as pool:
        replies = pool.map(lambda _: attempt(stranger, "member", PASSWORD), range(12))
    assert {reply.status_code for reply in replies} == {200}
