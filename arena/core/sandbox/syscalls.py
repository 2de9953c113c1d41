"""A seccomp filter, for the limits that neither namespaces nor rlimits give.

An rlimit on memory binds each process alone, and the one on processes does not bind root. So the sandbox is
held to one process, and kept from the memory that the kernel would hold for it outside that process.
"""

import errno
import struct
from typing import NamedTuple


class _Numbers(NamedTuple):
    architecture: int
    clone: int
    mmap: int
    refused: dict[str, int]


# The newer calls have the same number on every machine.
_CLONE3 = 435
_EVERYWHERE = {"io_uring_setup": 425, "pidfd_getfd": 438, "memfd_secret": 447}
MACHINES = {
    "x86_64": _Numbers(
        0xC000003E,
        56,
        9,
        {"fork": 57, "vfork": 58, "socket": 41, "shmget": 29, "semget": 64, "msgget": 68, "memfd_create": 319}
        | {"ptrace": 101, "unshare": 272, "add_key": 248, "request_key": 249, "keyctl": 250, "bpf": 321}
        | {"process_vm_readv": 310, "process_vm_writev": 311},
    ),
    "aarch64": _Numbers(
        0xC00000B7,
        220,
        222,
        {"socket": 198, "shmget": 194, "semget": 190, "msgget": 186, "memfd_create": 279, "ptrace": 117}
        | {"unshare": 97, "add_key": 217, "request_key": 218, "keyctl": 219, "bpf": 280}
        | {"process_vm_readv": 270, "process_vm_writev": 271},
    ),
}

_LOAD, _IF_EQUAL, _IF_AT_LEAST, _IF_ANY_BIT, _RETURN = 0x20, 0x15, 0x35, 0x45, 0x06
_NUMBER, _ARCHITECTURE, _FIRST_ARGUMENT, _FOURTH_ARGUMENT = 0, 4, 16, 40
_ALLOW, _FAIL_WITH = 0x7FFF0000, 0x00050000
_X32_CALLS = 0x40000000
_CLONE_THREAD = 0x10000
_MAP_SHARED, _MAP_ANONYMOUS = 0x01, 0x20


def _step(operation: int, operand: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("HBBI", operation, skip_if_true, skip_if_false, operand)


def _fail_if(test: int, operand: int, code: int = errno.EPERM) -> bytes:
    return _step(test, operand, skip_if_false=1) + _step(_RETURN, _FAIL_WITH | code)


def compiled_filter(machine: str) -> bytes:
    numbers = MACHINES[machine]
    refuse = _step(_RETURN, _FAIL_WITH | errno.EPERM)
    return b"".join(
        [
            _step(_LOAD, _ARCHITECTURE),
            _step(_IF_EQUAL, numbers.architecture, skip_if_true=1),
            refuse,
            _step(_LOAD, _NUMBER),
            _fail_if(_IF_AT_LEAST, _X32_CALLS),
            # A filter cannot read its flags. Told that it does not exist, libc falls back on clone.
            _fail_if(_IF_EQUAL, _CLONE3, errno.ENOSYS),
            *(_fail_if(_IF_EQUAL, number) for number in (numbers.refused | _EVERYWHERE).values()),
            # Shared memory stays taken when most of it is unmapped, and so would escape the limit.
            _step(_IF_EQUAL, numbers.mmap, skip_if_false=5),
            _step(_LOAD, _FOURTH_ARGUMENT),
            _step(_IF_ANY_BIT, _MAP_SHARED, skip_if_false=2),
            _fail_if(_IF_ANY_BIT, _MAP_ANONYMOUS),
            _step(_RETURN, _ALLOW),
            _step(_IF_EQUAL, numbers.clone, skip_if_false=3),
            _step(_LOAD, _FIRST_ARGUMENT),
            _step(_IF_ANY_BIT, _CLONE_THREAD, skip_if_true=1),
            refuse,
            _step(_RETURN, _ALLOW),
        ]
    )
