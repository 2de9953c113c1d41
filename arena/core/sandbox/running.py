"""Starting one sandbox, holding it to its limits, and reading how it ended."""

import io
import marshal
import os
import platform
import secrets
import selectors
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import IO, Literal, NamedTuple

from arena.core.places import Places
from arena.core.sandbox.syscalls import MACHINES, compiled_filter
from arena.core.sandbox.walls import SCRATCH_BYTES, walls

MEMORY_BYTES = 2**30
OUTPUT_BYTES = 2**20
THREADS = 64
# The limit is on processor time, so that a busy machine fails nobody. The clock stops code that sleeps.
_PATIENCE = 4
_START_SECONDS = 5
_STARTED = b"started\n"
_REMEDY = (
    "Install bubblewrap 0.8 or later, and let Arena's user make user namespaces, which Docker and "
    "Ubuntu 24.04 forbid by default. docs/code.md says how."
)
_places = Places(os.cpu_count() or 1)


class SandboxUnavailable(Exception):
    def __init__(self, cause: str) -> None:
        super().__init__(f"The sandbox for code does not start: {cause.rstrip('.')}. {_REMEDY}")


class Ending(NamedTuple):
    how: Literal["passed", "failed", "limit"]
    reason: str = ""


def ensure_sandbox() -> None:
    if (ending := run_tests("", "")).how != "passed":
        raise SandboxUnavailable(ending.reason)


def run_tests(code: str, tests: str, entry_point: str = "", *, seconds: int = 3) -> Ending:
    """Run `code`, then `tests` among its names. A `check` that they define is called with `entry_point`."""
    limits = {"RLIMIT_CPU": seconds, "RLIMIT_AS": MEMORY_BYTES, "RLIMIT_FSIZE": SCRATCH_BYTES}
    limits |= {"RLIMIT_NPROC": THREADS, "RLIMIT_NOFILE": 64, "RLIMIT_CORE": 0, "RLIMIT_MSGQUEUE": 0}
    # An exit status proves nothing, since the code can exit as it likes. This is written after the last test.
    proof = secrets.token_hex(16).encode()
    with _places.take(), ExitStack() as stack:
        try:
            reports, reporter = _pipe(stack)
            job = marshal.dumps((code, tests, entry_point, limits, reporter.fileno(), proof))
            process = stack.enter_context(_start(job, reporter, stack))
        except OSError as error:
            raise SandboxUnavailable(str(error)) from error
        stack.callback(process.kill)
        assert process.stdout
        deadline = time.monotonic() + _START_SECONDS + seconds * _PATIENCE
        report, output, stopped = _collect(reports, process.stdout, deadline)
        status = None if stopped else process.wait()
    if not report.startswith(_STARTED):
        raise SandboxUnavailable(output.decode(errors="replace").strip()[-300:] or "it said nothing")
    return _ending(report.removeprefix(_STARTED), proof, len(output) + len(report), status, seconds)


def _ending(report: bytes, proof: bytes, printed: int, status: int | None, seconds: int) -> Ending:
    if printed > OUTPUT_BYTES:
        return Ending("limit", f"The code printed more than {OUTPUT_BYTES // 2**20} MB.")
    if report == proof:
        return Ending("passed")
    if status in (None, 128 + signal.SIGKILL, 128 + signal.SIGXCPU):
        return Ending("limit", f"The code ran out of time ({seconds} s).")
    reason = report[:600].decode(errors="replace")
    if reason.startswith("MemoryError"):
        return Ending("limit", f"The code ran out of memory ({MEMORY_BYTES // 2**20:,} MB).")
    return Ending("failed", reason or f"The code exited with status {status} before the tests had ended.")


def _pipe(stack: ExitStack) -> tuple[IO[bytes], IO[bytes]]:
    reading, writing = os.pipe()
    return stack.enter_context(io.FileIO(reading)), stack.enter_context(io.FileIO(writing, "w"))


@cache
def _program() -> str:
    return Path(__file__).with_name("inside.py").read_text()


def _start(job: bytes, reporter: IO[bytes], stack: ExitStack) -> subprocess.Popen[bytes]:
    if not (bwrap := shutil.which("bwrap")):
        raise SandboxUnavailable("`bwrap` is not on the PATH")
    if (machine := platform.machine()) not in MACHINES:
        raise SandboxUnavailable(f"it needs Linux on {' or '.join(MACHINES)}, not {machine}")
    rules, rules_writer = _pipe(stack)
    with rules_writer:
        rules_writer.write(compiled_filter(machine))
    # From a file, a job of any size is handed over without waiting for the reader.
    with reporter, tempfile.TemporaryFile() as given:
        given.write(job)
        given.seek(0)
        return subprocess.Popen(
            [bwrap, "--seccomp", str(rules.fileno()), *walls(), "-c", _program()],
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=(rules.fileno(), reporter.fileno()),
            env={},
            # Ctrl-C in Arena's terminal must not look like the code's own failure.
            start_new_session=True,
        )


def _collect(reports: IO[bytes], output: IO[bytes], deadline: float) -> tuple[bytes, bytes, bool]:
    """What came through each, and whether a limit cut that short."""
    received = {reports.fileno(): bytearray(), output.fileno(): bytearray()}
    with selectors.DefaultSelector() as selector:
        for descriptor in received:
            selector.register(descriptor, selectors.EVENT_READ)
        while selector.get_map() and sum(map(len, received.values())) <= OUTPUT_BYTES:
            if (left := deadline - time.monotonic()) <= 0:
                break
            for key, _ in selector.select(left):
                if chunk := os.read(key.fd, 65536):
                    received[key.fd] += chunk
                else:
                    selector.unregister(key.fd)
        report, printed = map(bytes, received.values())
        return report, printed, bool(selector.get_map())
