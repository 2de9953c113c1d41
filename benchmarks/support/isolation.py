"""Running a command in a network namespace that has nothing but a loopback of its own."""

import fcntl
import os
import socket
import struct
import sys

_MARK = "_BENCHMARK_ISOLATED"
_SET_FLAGS, _UP = 0x8914, 1


def isolated(*command: object) -> list[str]:
    return ["unshare", "--map-root-user", "--net", sys.executable, "-P", __file__, *map(str, command)]


def isolate_this_process() -> None:
    """Starts the program again inside a namespace, with all the servers that it goes on to start."""
    if _MARK not in os.environ:
        os.execvp("unshare", isolated(sys.executable, *sys.orig_argv[1:]))


if __name__ == "__main__":
    with socket.socket() as control:
        fcntl.ioctl(control, _SET_FLAGS, struct.pack("16sH22x", b"lo", _UP))
    os.execvpe(sys.argv[1], sys.argv[1:], os.environ | {_MARK: "1"})
