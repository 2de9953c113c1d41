"""On the PYTHONPATH of other projects' programs, to keep their telemetry and downloads on loopback."""

import socket

_LOOPBACK = (None, "localhost", "127.0.0.1", "::1", b"localhost", b"127.0.0.1", b"::1")
_getaddrinfo = socket.getaddrinfo


def _resolve_loopback(host, *arguments, **options):
    if host not in _LOOPBACK:
        raise socket.gaierror(socket.EAI_NONAME, f"{host} is not on loopback")
    return _getaddrinfo(host, *arguments, **options)


def _on_loopback(connect):
    def checked(self, address):
        if self.family != socket.AF_UNIX and address[0] not in _LOOPBACK:
            raise PermissionError(f"{address[0]} is not on loopback")
        return connect(self, address)

    return checked


socket.getaddrinfo = _resolve_loopback
socket.socket.connect = _on_loopback(socket.socket.connect)
socket.socket.connect_ex = _on_loopback(socket.socket.connect_ex)
