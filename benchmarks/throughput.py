"""2,000 questions, 64 at a time: a run, against bare threads and against evalscope, lm-eval and Inspect.

python -m benchmarks.throughput [--no-peers]
"""

import compileall
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import click
import requests

from benchmarks.support.peers import CONCURRENCY, PEERS, Program, arena_eval, evaluate
from benchmarks.support.provider import Provider, running_provider
from benchmarks.support.questions import questions, questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import ARENA, ROOT, Service, running_service

QUESTIONS, ROUNDS = 2000, 3


def bare_threads(provider: Provider) -> float:
    """A kept-alive session a thread; nothing is graded or stored."""
    prompts = ["\n".join(row.values()) for row in questions(QUESTIONS)]
    own = threading.local()

    def open_session() -> None:
        own.http = requests.Session()
        own.http.trust_env = False

    def ask(prompt: str) -> str:
        body = {"model": "bench", "messages": [{"role": "user", "content": prompt}]}
        return own.http.post(provider.url, json=body, timeout=60).json()["choices"][0]["message"]["content"]

    started = time.monotonic()
    with ThreadPoolExecutor(CONCURRENCY, initializer=open_session) as pool:
        list(pool.map(ask, prompts))
    return time.monotonic() - started


def served_run(service: Service, llm_id: int, dataset_id: int) -> float:
    """From the request until polling finds the score."""
    started = time.monotonic()
    run = service.finished_run(service.start_run(llm_id, dataset_id), poll=0.02)
    seconds = time.monotonic() - started
    items = service.call("GET", f"/testing/run/{run['id']}/items?page_size=1")
    if (run["status"], run["credit"], items["total"]) != ("done", 25, QUESTIONS):
        raise RuntimeError(f"The run went wrong: {run}")
    return seconds


def whole_process(program: Program, provider: Provider) -> float:
    outcome = evaluate(program, provider, QUESTIONS)
    if outcome.failure is not None:
        raise RuntimeError(f"{program.__name__} failed after {outcome.answered} answers:\n{outcome.failure}")
    return outcome.seconds


def compare(report: Report, service: Service, dataset_id: int, *, delay: float, peers: bool) -> None:
    report.note(f"At {delay * 1000:.0f} ms a reply")
    with running_provider(delay=delay) as provider:
        llm_id = service.add_model(f"after {delay} s", provider.url, concurrency=CONCURRENCY)
        rounds = [(bare_threads(provider), served_run(service, llm_id, dataset_id)) for _ in range(ROUNDS)]
        bare, ours = map(median, zip(*rounds, strict=True))
        report.figure("bare requests threads", bare, "s")
        report.figure("Arena, from the request to the score", ours, "s")
        report.figure(f"Arena / bare, {delay:g} s", ours / bare, "×", at_most=1.1 if delay else 2)
        cold = median(whole_process(arena_eval, provider) for _ in range(ROUNDS))
        report.figure("arena eval, whole process on a new instance", cold, "s")
        if peers:
            best = fastest_peer(report, provider)
            report.figure(
                f"fastest peer / Arena, {delay:g} s", best / ours, "×", at_least=2 if delay else None
            )
            report.figure(
                f"arena eval / fastest peer, {delay:g} s", cold / best, "×", at_most=0.6 if delay else None
            )
    report.note("")


def fastest_peer(report: Report, provider: Provider) -> float:
    """Each peer is timed once, and the fastest as often as we are."""
    times = {}
    for name, program in PEERS.items():
        # Untimed, so that the peer's files are in the page cache as ours are.
        evaluate(program, provider, 4)
        times[name] = whole_process(program, provider)
    best = min(times, key=times.get)
    times[best] = median([times[best], *(whole_process(PEERS[best], provider) for _ in range(ROUNDS - 1))])
    for name, seconds in times.items():
        report.figure(f"{name}, whole process", seconds, "s")
    return min(times.values())


def help_text() -> float:
    started = time.monotonic()
    subprocess.run([*ARENA, "--help"], cwd=ROOT, check=True, capture_output=True)
    return time.monotonic() - started


@click.command(help=__doc__)
@click.option("--peers/--no-peers", default=True, help="The first run installs them under .venvs/.")
def main(peers: bool) -> None:
    report = Report(
        f"{QUESTIONS:,} questions, {CONCURRENCY} at a time; medians of {ROUNDS}, the slower peers once"
    )
    # As pip has done for the peers.
    compileall.compile_dir(ROOT / "arena", quiet=1)
    compileall.compile_dir(ROOT / "migrations", quiet=1)
    report.figure("arena --help", median(help_text() for _ in range(ROUNDS)), "s", at_most=0.3)
    with running_service() as service:
        dataset_id = service.add_dataset("crates", questions_csv(QUESTIONS))
        for delay in (0.2, 0):
            compare(report, service, dataset_id, delay=delay, peers=peers)
    sys.exit(report.close())


if __name__ == "__main__":
    main()
