"""The real `arena serve` on a new instance, and its admin's view of the API."""

import contextlib
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import requests

ROOT = Path(__file__).parents[2]
ARENA = (sys.executable, "-m", "arena")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def clean_environment(**settings: str) -> dict[str, str]:
    """This process's environment less the operator's own settings, which could name a real database."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("ARENA_")}
    return kept | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"} | settings


class Service:
    def __init__(self, folder: Path, processes: contextlib.ExitStack, settings: dict[str, str]) -> None:
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.instance = folder / "instance"
        self.log = folder / "log.txt"
        self.password = secrets.token_urlsafe()
        self.environment = (
            clean_environment(
                ARENA_INSTANCE_PATH=str(self.instance),
                ARENA_ADMIN_PASSWORD=self.password,
                ARENA_RATELIMIT_ENABLED="false",
            )
            | settings
        )
        self.token = ""
        self._processes = processes
        self._http = requests.Session()
        self._http.trust_env = False

    def start(self, *arguments: str) -> subprocess.Popen:
        """Start `arena ARGUMENTS` on this instance, such as one more `worker`. It ends with the service."""
        with self.log.open("ab") as log:
            process = subprocess.Popen(
                [*ARENA, *arguments], cwd=ROOT, env=self.environment, stdout=log, stderr=log
            )
        self._processes.callback(_stop, process)
        return process

    def call(self, method: str, path: str, json: object = None, *, token: str = "", **options):
        """The JSON reply to the admin's request, or to that of whoever has `token`."""
        headers = {"Authorization": token or self.token}
        response = self._http.request(
            method, self.url + path, json=json, headers=headers, timeout=300, **options
        )
        if not response.ok:
            raise RuntimeError(f"{method} {path}: {response.status_code} {response.text}")
        return response.json()

    def add_member(self, name: str) -> str:
        """Their token."""
        login = {"username": name, "password": self.password}
        self.call("POST", "/user/sign_up", login)
        return self.call("POST", "/user/login", login)["jwt"]

    def add_model(self, name: str, url: str, **values) -> int:
        return self.call(
            "POST", "/testing/create", {"name": name, "api_url": url, "model_name": name, **values}
        )["llmId"]

    def add_dataset(self, name: str, content: bytes, filename: str = "data.csv") -> int:
        dataset_id = self.call("POST", "/dataset/create", {"name": name})["datasetId"]
        self.call(
            "POST", "/dataset/upload", data={"datasetId": dataset_id}, files={"file": (filename, content)}
        )
        return dataset_id

    def import_votes(self, file: Path) -> None:
        if self.start("votes", "import", str(file)).wait():
            raise RuntimeError(self.log.read_text())

    def start_run(self, llm_id: int, dataset_id: int, **options) -> int:
        return self.call("POST", "/testing/testing", {"llmId": llm_id, "datasetId": dataset_id, **options})[
            "runIds"
        ][0]

    def finished_run(self, run_id: int, *, poll: float = 0.05, patience: float = 600) -> dict:
        give_up = time.monotonic() + patience
        while (run := self.call("GET", f"/testing/run/{run_id}"))["status"] in ("queued", "running"):
            if time.monotonic() > give_up:
                raise TimeoutError(f"The run did not end: {run}")
            time.sleep(poll)
        return run

    def _log_in(self, server: subprocess.Popen) -> None:
        give_up = time.monotonic() + 120
        while not self.token:
            try:
                self.token = self.call(
                    "POST", "/user/login", {"username": "admin", "password": self.password}
                )["jwt"]
            except requests.ConnectionError:
                if server.poll() is not None or time.monotonic() > give_up:
                    raise RuntimeError(f"arena serve did not start:\n{self.log.read_text()}") from None
                time.sleep(0.1)


@contextlib.contextmanager
def running_service(**settings: str) -> Iterator[Service]:
    """Takes environment variables, such as `ARENA_DAILY_CALLS="10"`."""
    with tempfile.TemporaryDirectory(prefix="arena-bench-") as folder, contextlib.ExitStack() as processes:
        service = Service(Path(folder), processes, settings)
        service._log_in(service.start("serve", "--port", str(service.port)))
        yield service


def _stop(process: subprocess.Popen) -> None:
    process.terminate()
    try:
        process.wait(30)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
