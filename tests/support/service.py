"""Arena's own processes, started as an operator would, and a worker thread for the in-process app."""

import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path

import psutil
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

    program = (sys.executable, "-m", "arena")
    folder = ROOT

    def __init__(self, arguments, instance, **settings):
        self.instance = Path(instance)
        self.instance.mkdir(parents=True, exist_ok=True)
        self._log = self.instance.parent / f"process-{os.urandom(4).hex()}.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*self.program, *arguments],
                cwd=self.folder,
                env=environment(instance, **settings),
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    def child(self, word):
        """The child whose command line has `word`, once there is one."""

        def find():
            with suppress(psutil.Error):
                children = psutil.Process(self.process.pid).children()
                return next((child for child in children if word in child.cmdline()), None)

        return wait_for(find)

    def family(self):
        parent = psutil.Process(self.process.pid)
        return [parent, *parent.children(recursive=True)]

    def kill(self):
        """`kill -9` of the process and its children."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.kill()


class WebServer(Process):
    announcement: str

    @cached_property
    def url(self):
        def address():
            assert self.process.poll() is None, self.output
            return re.search(self.announcement, self.output)

        return wait_for(address)[1]

    def wait_until_ready(self):
        wait_for(lambda: RemoteClient(self.url).get("/readyz").status_code == 200)

    def login(self, username="admin", password=PASSWORD):
        body = {"username": username, "password": password}
        session = RemoteClient(self.url).post("/user/login", body, status=200).json
        return RemoteClient(self.url, session["jwt"], session["userId"], username)


class Service(WebServer):
    """`arena serve` on a free port."""

    announcement = r"Arena is at (\S+)\n"

    def __init__(self, instance, port=0, **settings):
        super().__init__(["serve", "--port", str(port)], instance, **settings)
        assert self.url


class Gunicorn(WebServer):
    """`gunicorn wsgi:app` on a free port. It is still starting until `url` has been read."""

    program = (sys.executable, "-m", "gunicorn")
    announcement = r"Listening at: (\S+) "

    def __init__(self, instance, **settings):
        super().__init__(["wsgi:app", "--bind=127.0.0.1:0", "--log-level=info"], instance, **settings)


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


@contextmanager
def working(app):
    running = Worker(app)
    thread = threading.Thread(target=running.run, daemon=True)
    thread.start()
    try:
        yield running
    finally:
        running.stop()
        thread.join()


@pytest.fixture
def worker(app):
    with working(app) as running:
        yield running
