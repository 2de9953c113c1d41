"""Other projects, each in a venv of its own under `.venvs/`."""

import os
import subprocess
import sys
from pathlib import Path

from benchmarks.support.service import ROOT

VENVS = ROOT / ".venvs"


def peer_venv(name: str, *requirements: str) -> Path:
    """The venv's `bin` folder. It is made when missing, and filled again when the requirements change."""
    folder = VENVS / name
    receipt, wanted = folder / "requirements.txt", "\n".join(requirements)
    if not receipt.exists() or receipt.read_text() != wanted:
        print(f"Installing {' '.join(requirements)} into {folder} …", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        install = [folder / "bin" / "python", "-m", "pip", "install", "--quiet", *requirements]
        done = subprocess.run(install, capture_output=True, text=True, preexec_fn=lambda: os.nice(10))
        if done.returncode:
            raise RuntimeError(f"pip could not install {name}:\n{done.stderr[-2000:]}")
        receipt.write_text(wanted)
    return folder / "bin"


def offline_environment(home: Path) -> dict[str, str]:
    """For another project's program: none of the operator's keys or proxies, and nothing beyond loopback."""
    return {
        "PATH": os.environ["PATH"],
        "HOME": str(home),
        "LANG": "C.UTF-8",
        "PYTHONPATH": os.pathsep.join(map(str, (Path(__file__).with_name("offline"), ROOT))),
        "HF_HUB_OFFLINE": "1",
        "HF_DATASETS_OFFLINE": "1",
        **{name: value for name, value in os.environ.items() if name.startswith("OPENBLAS_")},
    }
