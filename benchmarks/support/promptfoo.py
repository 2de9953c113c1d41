"""promptfoo, from npm, under `.venvs/`. It phones home, so run it only where it is `isolated`."""

import platform
import shutil
import subprocess
import sys

from benchmarks.support.venvs import VENVS

VERSION = "0.126.0"
NODE_MAJOR = 22

_PROCESSOR = {"x86_64": "x64", "aarch64": "arm64"}.get(platform.machine(), "x64")
# Of its optional packages, promptfoo needs only the database driver.
_PACKAGES = (f"promptfoo@{VERSION}", f"@libsql/linux-{_PROCESSOR}-gnu")
_QUIET = ("PROMPTFOO_DISABLE_TELEMETRY", "PROMPTFOO_DISABLE_UPDATE", "PROMPTFOO_DISABLE_SHARING")


def command() -> list[str]:
    """It is installed when missing, which needs the network, so call this once outside the namespace."""
    node, folder = _node(), VENVS / "promptfoo"
    receipt = folder / "packages.txt"
    if not receipt.exists() or receipt.read_text().split() != list(_PACKAGES):
        print(f"Installing promptfoo {VERSION} into {folder} …", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        options = ("--omit=optional", "--ignore-scripts", "--no-package-lock", "--no-audit", "--no-fund")
        install = ["npm", "install", "--prefix", folder, "--loglevel=error", *options, *_PACKAGES]
        subprocess.run(install, check=True, stdout=sys.stderr)
        receipt.write_text(" ".join(_PACKAGES))
    return ["env", *(f"{name}=1" for name in _QUIET), node, str(folder / "node_modules/.bin/promptfoo")]


def _node() -> str:
    """promptfoo needs a newer Node than Debian's: the machine's own if it will do, or else conda-forge's."""
    if own := shutil.which("node"):
        version = subprocess.run([own, "--version"], check=True, capture_output=True, text=True).stdout
        if int(version.removeprefix("v").partition(".")[0]) >= NODE_MAJOR:
            return own
    folder = VENVS / "node"
    node = folder / "bin/node"
    if not node.exists():
        if not shutil.which("micromamba"):
            raise RuntimeError(f"promptfoo needs Node {NODE_MAJOR} or later, or micromamba to fetch it.")
        install = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(folder), "-c", "conda-forge"]
        subprocess.run([*install, f"nodejs={NODE_MAJOR}"], check=True, stdout=sys.stderr)
    return str(node)
