"""promptfoo, from npm, under `.venvs/`. It phones home, so run it only where it is `isolated`."""

import platform
import subprocess
import sys

from benchmarks.support.venvs import VENVS

VERSION = "0.126.0"

_PROCESSOR = {"x86_64": "x64", "aarch64": "arm64"}.get(platform.machine(), "x64")
# promptfoo needs a newer Node than Debian's, and of its optional packages only the database driver.
_PACKAGES = (f"promptfoo@{VERSION}", f"node-linux-{_PROCESSOR}@22", f"@libsql/linux-{_PROCESSOR}-gnu")
_QUIET = ("PROMPTFOO_DISABLE_TELEMETRY", "PROMPTFOO_DISABLE_UPDATE", "PROMPTFOO_DISABLE_SHARING")


def command() -> list[str]:
    """It is installed when missing, which needs the network, so call this once outside the namespace."""
    folder = VENVS / "promptfoo"
    receipt = folder / "packages.txt"
    if not receipt.exists() or receipt.read_text().split() != list(_PACKAGES):
        print(f"Installing promptfoo {VERSION} into {folder} …", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        options = ("--omit=optional", "--ignore-scripts", "--no-package-lock", "--no-audit", "--no-fund")
        install = ["npm", "install", "--prefix", folder, "--loglevel=error", *options, *_PACKAGES]
        subprocess.run(install, check=True, stdout=sys.stderr)
        receipt.write_text(" ".join(_PACKAGES))
    modules = folder / "node_modules"
    node, program = modules / f"node-linux-{_PROCESSOR}/bin/node", modules / ".bin/promptfoo"
    return ["env", *(f"{name}=1" for name in _QUIET), str(node), str(program)]
