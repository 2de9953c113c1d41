import select
import socket
import ssl
import threading
import time

import pytest
import trustme
from arena.caller.addresses import is_public

from arena.caller import CallImpossible, Cause
from tests.support.calling import QUESTION, connect
from tests.support.provider import Response


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "127.9.9.9", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.169.254"),
        *("100.100.100.200", "192.0.0.192", "198.18.0.1", "224.0.0.1", "255.255.255.255", "168.63.129.16"),
        *("::1", "::", "fe80::1%eth0", "fd00:ec2::254", "fec0::1", "ff0e::1", "::127.0.0.1", "2001:db8::1"),
        *(
            "::ffff:127.0.0.1",
            "::ffff:10.0.0.1",
            "64:ff9b::a00:1",
            "64:ff9b:1::1",
            "2002:7f00:1::",
            "2001::1",
        ),
    ],
)
def test_the_rule_refuses(address):
    assert not is_public(address)


@pytest.mark.parametrize(
    "address", ["8.8.8.8", "172.32.0.1", "2606:4700::1111", "::ffff:8.8.8.8", "64:ff9b::808:808"]
)
def test_the_rule_allows(address):
    assert is_public(address)


@pytest.fixture(autouse=True)
def no_proxy_settings(monkeypatch):
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "127.1", "2130706433", "[::ffff:127.0.0.1]"])
@pytest.mark.parametrize("scheme", ["http", "https"])
def test_an_untrusted_model_never_connects_to_loopback(provider, scheme, host):
    with pytest.raises(CallImpossible) as raised:
        connect(provider, url=f"{scheme}://{host}:{provider.port}/v1", trusted=False).ask(QUESTION)
    assert raised.value.cause is Cause.BLOCKED
    assert provider.connections == []


def test_a_trusted_models_pooled_connection_is_not_lent_to_an_untrusted_one(provider):
    connect(provider).ask(QUESTION)
    with pytest.raises(CallImpossible):
        connect(provider, trusted=False).ask(QUESTION)
    assert len(provider.requests) == 1


def test_an_untrusted_model_at_an_address_that_passes_is_called_and_not_by_proxy(make_provider, monkeypatch):
    provider, proxy = make_provider(), make_provider()
    monkeypatch.setattr("arena.caller.addresses.is_public", lambda address: address == "127.0.0.1")
    monkeypatch.setenv("HTTP_PROXY", proxy.origin)
    assert connect(provider, trusted=False).ask(QUESTION).text == "A"
    assert proxy.connections == []


def test_a_redirect_is_not_followed(make_provider):
    elsewhere = make_provider()
    provider = make_provider(Response(307, "", {"Location": elsewhere.url}))
    with pytest.raises(CallImpossible, match="redirect"):
        connect(provider).ask(QUESTION)
    assert elsewhere.connections == []


def test_a_trusted_model_goes_through_the_operators_proxy(make_provider, monkeypatch):
    provider, proxy = make_provider("direct"), make_provider("by proxy")
    monkeypatch.setenv("HTTP_PROXY", proxy.origin.replace("//", "//ann:pw@"))
    assert connect(provider).ask(QUESTION).text == "by proxy"
    assert proxy.requests[0].path == provider.url
    assert proxy.requests[0].headers["Proxy-Authorization"] == "Basic YW5uOnB3"
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    assert connect(provider).ask(QUESTION).text == "direct"


@pytest.fixture
def secure_provider(make_provider, tmp_path):
    """Its authority's certificate is `ca.pem` in `tmp_path`."""
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return make_provider("It is Paris", tls=tls)


def test_https_is_tunnelled_through_a_slow_proxy_that_sees_no_key(secure_provider, monkeypatch, tmp_path):
    seen = bytearray()

    def tunnel():
        with proxy.accept()[0] as near, socket.create_connection(("127.0.0.1", secure_provider.port)) as far:
            while not seen.endswith(b"\r\n\r\n"):
                seen.extend(near.recv(1))
            near.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
            time.sleep(0.7)
            while data := (source := select.select([near, far], [], [])[0][0]).recv(2**16):
                seen.extend(data)
                (far if source is near else near).sendall(data)

    with socket.create_server(("127.0.0.1", 0)) as proxy:
        threading.Thread(target=tunnel, daemon=True).start()
        monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{proxy.getsockname()[1]}")
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
        assert connect(secure_provider, api_key="the-key", retry=False).ask(QUESTION).text == "It is Paris"
    assert seen.startswith(f"CONNECT 127.0.0.1:{secure_provider.port} ".encode())
    assert b"the-key" not in seen


def test_tls_is_verified_against_the_operators_ca(secure_provider, monkeypatch, tmp_path):
    provider = secure_provider
    with pytest.raises(CallImpossible, match="certificate"):
        connect(provider).ask(QUESTION)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
    assert connect(provider).ask(QUESTION).text == "It is Paris"
    assert list(connect(provider).stream(QUESTION)) == ["It", " is", " Paris"]

    monkeypatch.setattr("arena.caller.addresses.is_public", lambda address: address == "127.0.0.1")
    with pytest.raises(CallImpossible, match="certificate"):
        connect(provider, trusted=False).ask(QUESTION)
