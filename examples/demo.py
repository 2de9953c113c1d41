"""Starts Arena and two real models, tests them through the public API, and prints the leaderboard."""

import argparse
import io
import os
import secrets
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from typing import Any

import flan_server
import requests
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

SAMPLES = {
    Path(__file__).parent / "team/tickets.csv": "tickets (model-written)",
    Path(__file__).parent / "sample_questions.csv": "sample (model-written)",
}
SAMPLE_NOTE = "Model-written sample rows, to show how Arena works. They are no benchmark."

console = Console(markup=False, highlight=False)


class Arena:
    def __init__(self, url: str, password: str) -> None:
        self.url, self.http = url, requests.Session()
        session = self.call("POST", "/user/login", json={"username": "admin", "password": password})
        self.http.headers["Authorization"] = f"Bearer {session['jwt']}"

    def call(self, method: str, path: str, **options: Any) -> Any:
        reply = self.http.request(method, self.url + path, timeout=120, **options)
        if not reply.ok:
            sys.exit(f"{method} {path}: {reply.json()['message']}")
        return reply.json()

    def save(self, area: str, id_key: str, values: dict[str, Any]) -> int:
        """Create the model or dataset, or bring the one from an earlier demo up to date."""
        for row in self.call("GET", f"/{area}/list")["data"]:
            if row["name"] == values["name"]:
                self.call("PATCH", f"/{area}/update/{row['id']}", json=values)
                return int(row["id"])
        return int(self.call("POST", f"/{area}/create", json=values)[id_key])


def as_upload(questions: Path) -> tuple[str, bytes]:
    if questions.is_file():
        return questions.name, questions.read_bytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in sorted(questions.iterdir()):
            archive.write(path, path.name)
    return f"{questions.name}.zip", packed.getvalue()


def test_models(arena: Arena, endpoint: str, questions: Path) -> list[dict[str, Any]]:
    for name in flan_server.MODELS:
        model = {"name": name.split("/")[1], "api_url": endpoint, "model_name": name, "concurrency": 2}
        arena.save("testing", "llmId", model | {"license": "Apache-2.0", "timeout": 600})
    sample = {"name": SAMPLES[questions], "description": SAMPLE_NOTE} if questions in SAMPLES else None
    dataset_id = arena.save("dataset", "datasetId", sample or {"name": questions.stem})
    for unfinished in arena.call("GET", "/testing/runs", params={"datasetId": dataset_id})["data"]:
        arena.call("POST", f"/testing/run/{unfinished['id']}/cancel")
    arena.call(
        "POST", "/dataset/upload", data={"datasetId": dataset_id}, files={"file": as_upload(questions)}
    )
    run_ids = arena.call("POST", "/testing/testing", json={"datasetId": dataset_id})["runIds"]
    with Progress(console=console, transient=True) as progress:
        bar = progress.add_task("Testing")
        while True:
            runs = [arena.call("GET", f"/testing/run/{run_id}") for run_id in run_ids]
            if all(run["status"] not in ("queued", "running") for run in runs):
                return runs
            progress.update(
                bar, completed=sum(r["completed"] for r in runs), total=sum(r["total"] for r in runs)
            )
            time.sleep(1)


def print_leaderboard(runs: list[dict[str, Any]]) -> None:
    table = Table("model", "score", "95% interval", "correct", "unparsed", title=runs[0]["dataset_name"])
    for run in sorted(runs, key=lambda run: -(run["credit"] or 0)):
        if run["status"] != "done":
            table.add_row(run["llm_name"], run["status"], run["error"])
            continue
        low, high = run["interval"]
        correct = f"{run['correct']} of {run['total']}"
        table.add_row(
            run["llm_name"], f"{run['credit']:.1f}", f"{low:.1f} to {high:.1f}", correct, str(run["unparsed"])
        )
    console.print(table)


def print_confusion(run: dict[str, Any]) -> None:
    if run["status"] == "done" and (confusion := run.get("confusion")):
        picked = next(iter(confusion.values()))
        table = Table("expected", *picked, title=f"The labels that {run['llm_name']} picked")
        for expected, counts in confusion.items():
            table.add_row(expected, *map(str, counts.values()))
        console.print(table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", default="8000")
    parser.add_argument("--instance", type=Path, default=Path("instance/demo"))
    parser.add_argument("--questions", type=Path, help="a dataset file, or a folder of them")
    parser.add_argument("--exit", action="store_true", help="stop once the leaderboard is printed")
    options = parser.parse_args()

    console.print("Loading Flan-T5 (1.3 GB to download the first time)…")
    endpoint = flan_server.start()
    options.instance.mkdir(mode=0o700, parents=True, exist_ok=True)
    password_file = options.instance / "admin_password"
    if not password_file.exists():
        password_file.write_text(secrets.token_urlsafe(12))
    password = password_file.read_text()
    # None of the operator's own settings, least of all a database URL, may reach the demo.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("ARENA_")}
    environment |= {"ARENA_INSTANCE_PATH": str(options.instance), "ARENA_ADMIN_PASSWORD": password}
    # A line for each request would bury the progress bar and the table.
    environment["ARENA_LOG_LEVEL"] = "warning"
    command = [sys.executable, "-m", "arena", "serve", "--port", options.port]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as service:
        try:
            assert service.stdout
            url = service.stdout.readline().rpartition(" ")[2].strip() or sys.exit("Arena did not start.")
            for questions in [options.questions] if options.questions else SAMPLES:
                print_leaderboard(runs := test_models(Arena(url, password), endpoint, questions))
                print_confusion(runs[-1])
            if not options.exit:
                console.print(f"Arena is at {url}\nLog in as admin with {password}. Ctrl-C stops it.")
                service.wait()
        except KeyboardInterrupt:
            pass
        finally:
            service.terminate()


if __name__ == "__main__":
    main()
