"""Published replies, played back to the running service, against their official checkers' verdicts.

Usage: python -m benchmarks.checkers [DATA]
"""

import gzip
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from arena.core.sandbox.walls import walls
from benchmarks.support.report import Report
from benchmarks.support.service import ROOT, Service, running_service
from tests.support.provider import Provider, Request, Response, completion

ROUNDS = 3


def rows_of(path: Path) -> list[dict]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        return [json.loads(line) for line in file]


def add_benchmark(service: Service, path: Path) -> int:
    """With the recipe that Arena itself infers or suggests."""
    dataset_id = service.call("POST", "/dataset/create", {"name": path.name})["datasetId"]
    file = {"file": (path.name, path.read_bytes())}
    reply = service.call("POST", "/dataset/upload", data={"datasetId": dataset_id}, files=file)
    if recipe := reply.get("suggested_recipe"):
        service.call("PUT", f"/dataset/recipe/{dataset_id}", recipe)
    return dataset_id


def play(
    service: Service, dataset_id: int, answer: Callable[[Request], object]
) -> tuple[dict, list[dict], float]:
    """The run, its items, and the seconds that it took."""
    with Provider(answer) as provider:
        llm_id = service.add_model(f"playback {time.time_ns()}", provider.url)
        start = time.perf_counter()
        run = service.finished_run(service.start_run(llm_id, dataset_id))
        seconds = time.perf_counter() - start
    items: list[dict] = []
    while len(items) < run["total"]:
        page = {"page": len(items) // 100 + 1, "page_size": 100}
        items += service.call("GET", f"/testing/run/{run['id']}/items", params=page)["data"]
    return run, items, seconds


def ifeval(report: Report, service: Service, data: Path) -> None:
    rows = rows_of(path := data / "benchmarks" / "ifeval.jsonl")
    dataset_id = add_benchmark(service, path)
    for model in ("gpt4o", "mistral"):
        published = {each["key"]: each for each in rows_of(data / "replies" / f"ifeval_{model}.jsonl")}
        replies = {row["prompt"]: published[row["key"]]["reply"] for row in rows}
        run, items, _ = play(service, dataset_id, lambda request, replies=replies: replies[request.prompt])
        ours = [each["strict"] for item in items for each in item["checks"][0]["detail"]]
        official = [followed for row in rows for followed in published[row["key"]]["followed"]]
        same = sum(a == b for a, b in zip(ours, official, strict=True))
        name = f"IFEval, {model}: {same} of {len(official)} instructions agree"
        report.figure(name, 100 * same / len(official), "%", at_least=99)
        report.figure(
            f"  prompts that pass, officially {sum(all(e['followed']) for e in published.values())}",
            run["correct"],
        )


def bfcl(report: Report, service: Service, data: Path) -> None:
    rows = rows_of(path := data / "benchmarks" / "bfcl.jsonl")
    published = {each["id"]: each for each in rows_of(data / "replies" / "bfcl_gpt4o.jsonl")}

    def key(question: str, functions: list[dict]) -> tuple:
        return question.strip(), *(
            (re.sub(r"\W", "_", each["name"]), each["description"]) for each in functions
        )

    calls = {
        key(row["question"][0][0]["content"], row["function"]): published[row["id"]]["calls"] for row in rows
    }

    def answer(request: Request) -> Response:
        made = calls[key(request.prompt, [tool["function"] for tool in request.json["tools"]])]
        listed = [{"id": f"call_{at}", "type": "function", "function": call} for at, call in enumerate(made)]
        return Response(200, completion(None if made else "None of these fits.", tool_calls=listed))

    run, items, _ = play(service, add_benchmark(service, path), answer)
    same = agreeing(items, [published[row["id"]]["correct"] for row in rows])
    report.figure(
        f"BFCL, gpt4o: {same} of {len(rows)} rows agree", 100 * same / len(rows), "%", at_least=99.5
    )
    report.figure(
        f"  rows that pass, officially {sum(e['correct'] for e in published.values())}", run["correct"]
    )


def human_eval(report: Report, service: Service, data: Path) -> None:
    rows = rows_of(path := data / "benchmarks" / "HumanEval.jsonl.gz")
    dataset_id = add_benchmark(service, path)
    published = {each["task_id"]: each for each in rows_of(data / "replies" / "humaneval_wizardcoder.jsonl")}
    official = [published[row["task_id"]]["correct"] for row in rows]

    def play_column(column: str) -> tuple[dict, list[dict], float]:
        replies = {row["prompt"]: (row | published[row["task_id"]])[column] for row in rows}
        return play(
            service,
            dataset_id,
            lambda request: replies[max(filter(request.prompt.startswith, replies), key=len)],
        )

    report.figure(
        "HumanEval, WizardCoder's code: verdicts that agree",
        agreeing(play_column("code")[1], official),
        at_least=len(rows),
    )
    passed = play_column("reply")[0]["correct"]
    report.figure(
        "  passes from the whole reply", passed, at_least=sum(official) - 2, at_most=sum(official) + 2
    )
    timings = [(play_column("canonical_solution"), plain_loop(rows)) for _ in range(ROUNDS)]
    report.figure(
        "  reference solutions that pass",
        min(run["correct"] for (run, _, _), _ in timings),
        at_least=len(rows),
    )
    ours, plain = min(seconds for (_, _, seconds), _ in timings), min(seconds for _, seconds in timings)
    report.figure(
        f"  their run, {ours:.1f} s, against a plain loop's {plain:.1f} s", ours / plain, "×", at_most=1.5
    )


def plain_loop(rows: list[dict]) -> float:
    """The same walls around each finished program, one after another, with nothing of Arena's inside."""
    start = time.perf_counter()
    for row in rows:
        program = f"{row['prompt']}{row['canonical_solution']}\n{row['test']}\ncheck({row['entry_point']})"
        subprocess.run(["bwrap", *walls(), "-c", program], check=True, capture_output=True)
    return time.perf_counter() - start


def agreeing(items: list[dict], official: list[bool]) -> int:
    return sum((item["outcome"] == "correct") == passed for item, passed in zip(items, official, strict=True))


def main() -> int:
    data = Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared" / "data"
    report = Report("Agreement with the official checkers")
    with running_service(ARENA_RUN_CODE="true") as service:
        for benchmark in (ifeval, bfcl, human_eval):
            benchmark(report, service, data)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
