"""The package as users install it: in a clean venv, run from outside the checkout."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.support.questions import choice_csv, right
from tests.support.service import ROOT, Service

pytestmark = pytest.mark.extended

PACKAGED = ("arena", "migrations", "README.md", "pyproject.toml", "setup.cfg", "setup.py")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy, so that edits not yet committed are tested and no build folder is left in the checkout."""
    (copy := tmp_path / "source").mkdir()
    for name in PACKAGED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, copy)
    return copy


def wheel(source):
    # With no flag, `build` makes the wheel from the source distribution, and so tests both.
    run(sys.executable, "-m", "build", "--outdir", source.parent / "dist", source)
    (built,) = (source.parent / "dist").glob("*.whl")
    return built


def git_url(source):
    shutil.copy(ROOT / ".gitignore", source)
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false")
    for command in (("init",), ("add", "."), (*identity, "commit", "-m", "Package")):
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


class InstalledService(Service):
    def __init__(self, venv, folder):
        self.program, self.folder = [venv / "bin/arena"], folder
        super().__init__(folder / "instance")


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_serves_the_pages_migrates_and_finishes_a_run(
    package, source, tmp_path, provider, monkeypatch
):
    run(sys.executable, "-m", "venv", venv := tmp_path / "venv")
    run(venv / "bin/pip", "install", "--constraint", ROOT / "constraints.txt", package(source), cwd=tmp_path)
    shutil.rmtree(source)
    provider.reply = right

    monkeypatch.delenv("PYTHONPATH", raising=False)
    with InstalledService(venv, tmp_path) as service:
        admin = service.login()

        assert "<title>Arena" in admin.get("/", status=200).text
        pages = ROOT / "arena" / "web"
        for file in (each for each in pages.rglob("*") if each.suffix in (".js", ".css", ".json", ".svg")):
            assert (
                admin.get(f"/web/{file.relative_to(pages).as_posix()}", status=200).data == file.read_bytes()
            )
        for asset in re.findall(r'(?:src|href)="(/[^"#]+)"', admin.get("/docs", status=200).text):
            admin.get(asset, status=200)
        assert len(admin.get("/tasks", status=200).json["data"]) == 5
        finished = admin.run(admin.add_model("ours", provider), admin.add_dataset("quiz", choice_csv(12)))
        assert (finished["status"], finished["credit"]) == ("done", 100)
