"""Arena's own processes, started as an operator would, and a worker thread for the in-process app."""

import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
import requests

from arena.runs.worker import Worker
from tests.support.client import PASSWORD, Client, wait_for

ROOT = Path(__file__).parents[2]


def environment(instance, **settings):
    """`settings` are named without their `ARENA_`."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("ARENA_")}
    chosen = {"instance_path": instance, "admin_password": PASSWORD, "ratelimit_enabled": "false", **settings}
    return inherited | {f"ARENA_{name.upper()}": str(value) for name, value in chosen.items()}


class Process:
    """`python -m arena …` in a process group of its own, with its output in a file."""

    def __init__(self, arguments, instance, **settings):
        self.instance = Path(instance)
        self.instance.mkdir(parents=True, exist_ok=True)
        self._log = self.instance.parent / f"{arguments[0]}-{os.urandom(4).hex()}.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "arena", *arguments],
                cwd=ROOT,
                env=environment(instance, **settings),
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    def kill(self):
        """`kill -9` of the process and its children."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.kill()


class Service(Process):
    """`arena serve` on a free port."""

    def __init__(self, instance, **settings):
        super().__init__(["serve", "--port", "0"], instance, **settings)

        def address():
            assert self.process.poll() is None, self.output
            return re.search(r"Arena is at (\S+)\n", self.output)

        self.url = wait_for(address)[1]

    def login(self, username="admin", password=PASSWORD):
        body = {"username": username, "password": password}
        session = RemoteClient(self.url).post("/user/login", body, status=200).json
        return RemoteClient(self.url, session["jwt"], session["userId"], username)


class RemoteReply:
    """Reads like the test client's reply."""

    def __init__(self, response):
        self.status_code, self.headers = response.status_code, response.headers
        self.text, self.data = response.text, response.content
        self.json = (
            response.json() if "application/json" in response.headers.get("Content-Type", "") else None
        )


class RemoteClient(Client):
    """A `Client` over a real socket; `app` is the service's URL."""

    def send(self, method, path, *, headers, data=None, query_string=None, **options):
        if isinstance(data, dict):
            options["files"] = {name: part[::-1] for name, part in data.items() if isinstance(part, tuple)}
            data = {name: part for name, part in data.items() if not isinstance(part, tuple)}
        reply = requests.request(
            method, self.app + path, headers=headers, data=data, params=query_string, timeout=90, **options
        )
        return RemoteReply(reply)


@pytest.fixture
def start_service(tmp_path):
    """`start_service(average_by="llm")` starts `arena serve`; a second call finds the same instance."""
    with ExitStack() as stack:
        yield lambda instance=tmp_path / "served", **settings: stack.enter_context(
            Service(instance, **settings)
        )


@pytest.fixture
def worker(app):
    running = Worker(app)
    thread = threading.Thread(target=running.run, daemon=True)
    thread.start()
    yield running
    running.stop()
    thread.join()
