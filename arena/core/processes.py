"""What Arena's long-lived processes need from the operating system."""

import atexit
import fcntl
import os
import resource
import shutil
import signal
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

DRAIN_SECONDS = 30
# Set for the children of `arena serve`, whose standard input is a pipe that it never writes to.
SUPERVISED = "_ARENA_SUPERVISED"
_WANTED_FILES = 10_240
_SCRATCH_PREFIX = "arena-scratch-"


def is_supervised() -> bool:
    return SUPERVISED in os.environ


def end_with_supervisor() -> None:
    """Drain and stop once the supervisor is gone, even if it was killed and could tell nobody."""

    def watch() -> None:
        os.read(0, 1)
        os.kill(os.getpid(), signal.SIGTERM)

    if is_supervised():
        threading.Thread(target=watch, name="lifeline", daemon=True).start()


def allow_many_files() -> None:
    """A stream takes two sockets, and the usual soft limit is 1,024 files."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _WANTED_FILES if hard == resource.RLIM_INFINITY else min(_WANTED_FILES, hard)
    if 0 <= soft < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def scratch_root() -> Path:
    """In memory where possible: on a full disk, writing to a mapped file kills the process."""
    return Path("/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir())


def scratch_folder() -> Path:
    """A folder for this process and its forks. If they are killed, a later start removes it."""
    for old in scratch_root().glob(f"{_SCRATCH_PREFIX}*"):
        _remove_if_abandoned(old)
    folder, owner = Path(tempfile.mkdtemp(prefix=_SCRATCH_PREFIX, dir=scratch_root())), os.getpid()
    fcntl.flock(os.open(folder, os.O_RDONLY), fcntl.LOCK_EX)

    @atexit.register
    def remove() -> None:
        if os.getpid() == owner:
            shutil.rmtree(folder, ignore_errors=True)

    return folder


def _remove_if_abandoned(folder: Path) -> None:
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
        try:
            # A folder that was made just now may not be locked yet.
            if time.time() - os.fstat(descriptor).st_mtime > 60:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(folder)
        finally:
            os.close(descriptor)
