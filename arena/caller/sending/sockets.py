"""urllib3 connections that keep a total deadline and, if guarded, connect to public addresses only."""

import http.client
import io
import socket
import threading
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.connectionpool import HTTPConnectionPool, HTTPSConnectionPool
from urllib3.exceptions import NameResolutionError, NewConnectionError

from arena.caller.errors import CallAbandoned, Cause, Fault
from arena.caller.sending import addresses

CONNECT_TIMEOUT = 5.0
_GLANCE = 0.5


@dataclass(slots=True)
class Watch:
    """What the sockets of one exchange obey."""

    deadline: float
    on_sent: Callable[[], None] = lambda: None
    abandoned: Callable[[], bool] = lambda: False


class _Current(threading.local):
    watch: Watch


# urllib3 has no way to hand an argument down to the response that it builds.
current = _Current()


class _WatchedReader(io.RawIOBase):
    """Checks the deadline at every read: a socket's own timeout starts anew with each byte of a drip."""

    def __init__(self, sock: socket.socket, holder: io.IOBase, watch: Watch) -> None:
        self._sock = sock
        # The socket stays open for as long as a file made from it does.
        self._holder = holder
        self._watch = watch
        self._next_glance = monotonic() + _GLANCE
        sock.settimeout(_GLANCE)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while (now := monotonic()) < self._watch.deadline:
            if now >= self._next_glance:
                self._next_glance = now + _GLANCE
                if self._watch.abandoned():
                    raise CallAbandoned
            if self._watch.deadline - now < _GLANCE:
                self._sock.settimeout(self._watch.deadline - now)
            try:
                return self._sock.recv_into(buffer)
            except TimeoutError as error:
                # With an errno it is the system that has given the connection up.
                if error.errno:
                    raise
        raise TimeoutError

    def close(self) -> None:
        self._holder.close()
        super().close()


class _WatchedResponse(http.client.HTTPResponse):
    def __init__(self, sock: socket.socket, *args: Any, **options: Any) -> None:
        super().__init__(sock, *args, **options)
        self.fp = io.BufferedReader(_WatchedReader(sock, self.fp, current.watch))
        current.watch.on_sent()


class _Plain(HTTPConnection):
    response_class = _WatchedResponse

    def request(self, *args: Any, **options: Any) -> None:
        if self.sock is None:
            self.connect()
        # urllib3 would send under the connect timeout, which is too short for a long prompt.
        self.timeout = max(current.watch.deadline - monotonic(), 0.001)
        super().request(*args, **options)


class _Secure(_Plain, HTTPSConnection):
    def _tunnel(self) -> None:
        """Reading the proxy's answer leaves the socket with a timeout too short for the TLS handshake."""
        super()._tunnel()
        self.sock.settimeout(self.timeout)


class _GuardedPlain(_Plain):
    def _new_conn(self) -> socket.socket:
        """Resolve once and connect to the very address that was judged, so DNS cannot change its mind."""
        try:
            found = socket.getaddrinfo(self.host.strip("[]"), self.port, type=socket.SOCK_STREAM)
        except (socket.gaierror, UnicodeError) as error:
            raise NameResolutionError(self.host, self, socket.gaierror(str(error))) from None
        candidates = [str(entry[4][0]) for entry in found]
        if not all(map(addresses.is_public, candidates)):
            raise Fault(Cause.BLOCKED, f"{self.host} is a private or loopback address")
        problem: OSError | None = None
        for address in candidates:
            patience = min(CONNECT_TIMEOUT, current.watch.deadline - monotonic())
            if patience <= 0:
                break
            try:
                sock = socket.create_connection((address, self.port), patience)
            except OSError as error:
                problem = error
            else:
                sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return sock
        raise NewConnectionError(self, "no address answered") from problem


class _GuardedSecure(_GuardedPlain, HTTPSConnection):
    pass


def _pools(plain: type[HTTPConnection], secure: type[HTTPSConnection]) -> dict[str, Any]:
    return {
        "http": type("PlainPool", (HTTPConnectionPool,), {"ConnectionCls": plain}),
        "https": type("SecurePool", (HTTPSConnectionPool,), {"ConnectionCls": secure}),
    }


TRUSTED_POOLS = _pools(_Plain, _Secure)
GUARDED_POOLS = _pools(_GuardedPlain, _GuardedSecure)
