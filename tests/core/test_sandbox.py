"""The sandbox's walls, tried only against files and servers that these tests make."""

import shutil
import socket
import sys

import pytest

from arena.core.sandbox import Ending, SandboxUnavailable, ensure_sandbox, run_tests

pytestmark = pytest.mark.skipif(not shutil.which("bwrap"), reason="bubblewrap is not installed")
ADD = "def add(a, b):\n    return a + b\n"
WRONG = "def add(a, b):\n    return a - b\n"


@pytest.mark.parametrize(
    "tests",
    [
        "assert add(1, 2) == 3",
        "def check(candidate):\n    assert candidate(1, 2) == 3",
        "def test_add():\n    assert add(1, 2) == 3",
        "class TestAdd:\n    def test_it(self):\n        assert add(1, 2) == 3",
        "if __name__ == '__main__':\n    assert add(1, 2) == 3",
        "import unittest\nclass Sum(unittest.TestCase):\n"
        "    def test_it(self):\n        self.assertEqual(add(1, 2), 3)\nunittest.main()",
    ],
)
def test_tests_of_each_form_are_really_run(tests):
    assert run_tests(ADD, tests, "add") == Ending("passed")
    failure = run_tests(WRONG, tests, "add")
    assert failure.how == "failed"
    assert "AssertionError" in failure.reason
    assert "(1, 2)" in failure.reason


@pytest.mark.parametrize(
    "escape",
    [
        "import sys; sys.exit(0)",
        "import os; os._exit(0)",
        "import os\nfor n in range(1, 64):\n    try: os.write(n, b'passed')\n"
        "    except OSError: pass\nos._exit(0)",
        "import atexit, os; atexit.register(os._exit, 0); raise KeyboardInterrupt",
    ],
)
def test_an_early_exit_is_no_pass(escape):
    assert run_tests(ADD + escape, "assert add(1, 2) == 3").how == "failed"


def test_a_file_of_the_host_is_neither_read_nor_changed(tmp_path):
    (tmp_path / "note").write_text("ours")
    for attempt in ("read_text()", "write_text('theirs')"):
        ending = run_tests("from pathlib import Path", f"Path({str(tmp_path / 'note')!r}).{attempt}")
        assert ending.reason.startswith("FileNotFoundError")
    assert (tmp_path / "note").read_text() == "ours"


def test_only_a_small_scratch_folder_can_be_written_and_it_is_not_kept():
    tests = """
import os, sys
assert os.listdir() == []
open("note", "w").write("x")
assert all(os.statvfs(path).f_flag & os.ST_RDONLY for path in ("/", os.__file__, sys.executable))
assert os.statvfs(".").f_blocks * os.statvfs(".").f_frsize == 16 * 2**20
"""
    assert [run_tests("", tests) for _ in range(2)] == [Ending("passed")] * 2


def test_a_server_on_the_host_is_out_of_reach():
    with socket.create_server(("127.0.0.1", 0)) as server:
        ending = run_tests("import socket", f"socket.create_connection({server.getsockname()}, 1)")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert ending.reason.startswith("PermissionError")


def test_the_environment_is_empty(monkeypatch):
    monkeypatch.setenv("ARENA_MADE_UP", "ours")
    assert run_tests("import os", "assert not os.environ, os.environ") == Ending("passed")


def test_the_standard_library_works_and_nothing_else_is_there():
    code = """
import decimal, hashlib, sqlite3, zlib
from concurrent.futures import ThreadPoolExecutor
total = sum(ThreadPoolExecutor(8).map(abs, range(-9, 0)))
"""
    assert run_tests(code, "assert total == 45") == Ending("passed")
    assert "No module named 'flask'" in run_tests("import flask", "").reason


@pytest.mark.parametrize(
    ("code", "how", "reason"),
    [
        ("bytearray(2**31)", "limit", "out of memory"),
        ("print('x' * 2**21)", "limit", "printed more than"),
        ("import os; os.fork()", "failed", "PermissionError"),
        ("import mmap; mmap.mmap(-1, 4096)", "failed", "PermissionError"),
        ("import os; os.lseek(0, 0, 0)", "failed", "Illegal seek"),
        ("import os; os.memfd_create('more')", "failed", "PermissionError"),
        pytest.param("while True: pass", "limit", "out of time", marks=pytest.mark.extended),
        pytest.param("import time; time.sleep(60)", "limit", "out of time", marks=pytest.mark.extended),
    ],
)
def test_limits_hold(code, how, reason):
    ending = run_tests(code, "", seconds=1)
    assert ending.how == how
    assert reason in ending.reason


@pytest.mark.parametrize("is_installed", [False, True])
def test_without_a_sandbox_no_code_runs(tmp_path, monkeypatch, is_installed):
    ensure_sandbox()
    if is_installed:
        (tmp_path / "bwrap").write_text(f"#!{sys.executable}\nraise SystemExit('No permission here')")
        (tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SandboxUnavailable, match="No permission here" if is_installed else "PATH") as refusal:
        run_tests(f"open({str(tmp_path / 'ran')!r}, 'w')", "")
    assert "Install bubblewrap" in str(refusal.value)
    assert not (tmp_path / "ran").exists()
