"""The bubblewrap command: new namespaces, and of the host's files only the interpreter's, read-only."""

import os
import re
import subprocess
import sys
import sysconfig
from functools import cache
from pathlib import Path

SCRATCH_BYTES = 16 * 2**20
_NOBODY = "65534"


@cache
def walls() -> tuple[str, ...]:
    """bubblewrap's arguments, up to and with the interpreter's own."""
    # A virtual environment's folder may hold anything, and is not needed.
    python = Path(sys._base_executable).resolve()  # type: ignore[attr-defined]
    library = Path(os.__file__).parent
    extensions = Path(sysconfig.get_config_var("DESTSHARED") or library / "lib-dynload")
    extensions = extensions if extensions.is_dir() else library / "lib-dynload"
    shared = _shared_libraries([python, *extensions.glob("*.so")])
    environment = {
        "PYTHONHOME": f"{sys.base_prefix}:{sys.base_exec_prefix}",
        "LD_LIBRARY_PATH": ":".join(dict.fromkeys(str(Path(path).parent) for path in shared)),
        # The order of a set must not change a verdict from one run to the next.
        "PYTHONHASHSEED": "0",
        # Each further arena would count 64 MB against the limit on memory.
        "MALLOC_ARENA_MAX": "1",
    }
    arguments = ["--unshare-all", "--unshare-user", "--disable-userns", "--uid", _NOBODY, "--gid", _NOBODY]
    arguments += ["--cap-drop", "ALL", "--die-with-parent", "--new-session", "--hostname", "sandbox"]
    # First, so that it cannot cover an interpreter that lives under /tmp.
    arguments += ["--size", str(SCRATCH_BYTES), "--tmpfs", "/tmp", "--chdir", "/tmp"]
    for path in map(str, (python, library, extensions, *shared)):
        arguments += ["--ro-bind", path, path]
    if (packages := library / "site-packages").is_dir():
        arguments += ["--tmpfs", str(packages), "--remount-ro", str(packages)]
    # The real device would be the host's, whose mode its owner can change from inside.
    arguments += ["--symlink", "/tmp/.null", "/dev/null", "--remount-ro", "/"]
    for name, value in environment.items():
        arguments += ["--setenv", name, value]
    return (*arguments, str(python), "-S", "-P", "-B", "-X", "utf8")


def _shared_libraries(programs: list[Path]) -> list[str]:
    # Tk alone would bring in a dozen libraries for a display that is not there.
    wanted = [program for program in programs if not program.name.startswith("_tkinter")]
    listing = subprocess.run(["ldd", *wanted], capture_output=True, text=True, check=False).stdout
    return sorted({os.path.normpath(path) for path in re.findall(r"(?m)^\s+(?:\S+ => )?(/.*) \(0x", listing)})
