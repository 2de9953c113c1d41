"""Whole evaluations by command line, each from a cold start: evalscope, lm-eval, Inspect and `arena eval`.

All get the same questions and concurrency, store every reply, and are otherwise left at their defaults.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks.support.provider import Provider
from benchmarks.support.questions import questions, questions_csv
from benchmarks.support.service import ARENA
from benchmarks.support.venvs import offline_environment, peer_venv

CONCURRENCY = 64
_PATIENCE = 600

# Writes its input into the folder, and gives the command to run there.
Program = Callable[[Path, Provider, int], list]


class Outcome(NamedTuple):
    seconds: float
    answered: int
    # The end of its output, if it did not get every question answered and end well.
    failure: str | None


def _write_lines(path: Path, rows: Iterable[dict]) -> None:
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))


def evalscope(folder: Path, provider: Provider, count: int) -> list:
    (folder / "data").mkdir()
    _write_lines(folder / "data" / "crates_val.jsonl", questions(count))
    dataset = {"general_mcq": {"local_path": str(folder / "data"), "subset_list": ["crates"]}}
    return [
        *(peer_venv("evalscope", "evalscope==1.14.1") / "evalscope", "eval", "--model", "bench"),
        *("--eval-type", "openai_api", "--api-url", provider.base_url, "--api-key", "unused"),
        *("--datasets", "general_mcq", "--dataset-args", json.dumps(dataset)),
        *("--eval-batch-size", CONCURRENCY),
    ]


def lm_eval(folder: Path, provider: Provider, count: int) -> list:
    _write_lines(folder / "data.jsonl", questions(count))
    options = "".join(f"{letter}. {{{{{letter}}}}}\n" for letter in "ABCD")
    letter = [{"function": "regex", "regex_pattern": "ANSWER: ([A-D])"}, {"function": "take_first"}]
    task = {
        "task": "crates",
        "dataset_path": "json",
        "dataset_kwargs": {"data_files": {"test": "data.jsonl"}},
        "test_split": "test",
        "output_type": "generate_until",
        "doc_to_text": "{{question}}\n" + options + "End with ANSWER: and the letter.",
        "doc_to_target": "answer",
        "filter_list": [{"name": "letter", "filter": letter}],
        "metric_list": [{"metric": "exact_match"}],
    }
    # JSON is YAML. Named by its path, the task spares lm-eval a search of those that it ships.
    (folder / "crates.yaml").write_text(json.dumps(task))
    return [
        *(peer_venv("lm-eval", "lm-eval[api]==0.4.13") / "lm_eval", "--model", "local-chat-completions"),
        *("--model_args", f"model=bench,base_url={provider.url},num_concurrent={CONCURRENCY}"),
        *("--tasks", "crates.yaml", "--apply_chat_template", "--log_samples", "--output_path", "results"),
    ]


_INSPECT_TASK = """
from inspect_ai import Task, task
from inspect_ai.dataset import json_dataset
from inspect_ai.scorer import choice
from inspect_ai.solver import multiple_choice

@task
def crates():
    return Task(dataset=json_dataset("data.jsonl"), solver=multiple_choice(), scorer=choice())
"""


def inspect(folder: Path, provider: Provider, count: int) -> list:
    samples = (
        {"input": row["question"], "choices": [row[letter] for letter in "ABCD"], "target": row["answer"]}
        for row in questions(count)
    )
    _write_lines(folder / "data.jsonl", samples)
    (folder / "crates.py").write_text(_INSPECT_TASK)
    (folder / ".env").write_text("LOCAL_API_KEY=unused\n")
    # Inspect does not start with version 1 of that protocol's library.
    programs = peer_venv("inspect", "inspect-ai==0.3.285", "openai", "agent-client-protocol==0.12.1")
    return [
        *(programs / "inspect", "eval", "crates.py"),
        *("--model", "openai-api/local/bench", "--model-base-url", provider.base_url),
        *("--max-connections", CONCURRENCY, "--display", "none"),
    ]


def arena_eval(folder: Path, provider: Provider, count: int) -> list:
    (folder / "crates.csv").write_bytes(questions_csv(count))
    return [
        *ARENA,
        "eval",
        "crates.csv",
        "--url",
        provider.url,
        "--model",
        "bench",
        "--concurrency",
        CONCURRENCY,
    ]


PEERS: dict[str, Program] = {"evalscope": evalscope, "lm-eval": lm_eval, "Inspect": inspect}


def evaluate(program: Program, provider: Provider, count: int) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="arena-bench-") as name:
        folder = Path(name)
        command = list(map(str, program(folder, provider, count)))
        provider.arrivals()
        started = time.monotonic()
        done = subprocess.run(
            command,
            cwd=folder,
            env=offline_environment(folder),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=_PATIENCE,
        )
        seconds = time.monotonic() - started
    answered = sum(arrival.status == 200 for arrival in provider.arrivals())
    finished = done.returncode == 0 and answered >= count
    return Outcome(seconds, answered, None if finished else done.stdout[-2000:])
