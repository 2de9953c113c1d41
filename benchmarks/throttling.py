"""400 questions, no `api_RPM`, and a provider that answers 429 with `Retry-After: 5` beyond 1,200 a minute.

python -m benchmarks.throttling [--no-peers]
"""

import sys
import time

import click

from benchmarks.support.peers import CONCURRENCY, PEERS, evaluate
from benchmarks.support.provider import Provider, running_provider
from benchmarks.support.questions import questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service

QUESTIONS = 400
LIMIT = {"per_second": 20, "retry_after": 5}
# A provider that counted whole minutes would let all 400 through at once, so these count seconds.
LIMITERS = {"bucket": "token bucket", "window": "sliding window"}


def time_run(
    report: Report, name: str, service: Service, provider: Provider, dataset: int, width: int
) -> None:
    llm_id = service.add_model(name, provider.url, concurrency=width)
    started = time.monotonic()
    run = service.finished_run(service.start_run(llm_id, dataset))
    seconds = time.monotonic() - started
    refusals = sum(arrival.status == 429 for arrival in provider.arrivals())
    if (run["status"], run["credit"], run["correct"] + run["wrong"]) != ("done", 25, QUESTIONS):
        raise RuntimeError(f"Not every question was answered: {run}")
    report.figure(f"Arena, {name} ({refusals} × 429)", seconds, "s", at_most=30)


@click.command(help=__doc__)
@click.option("--peers/--no-peers", default=True, help="The first run installs them under .venvs/.")
def main(peers: bool) -> None:
    report = Report(f"{QUESTIONS} questions against a limit of 20 calls a second")
    with running_service() as service:
        dataset_id = service.add_dataset("crates", questions_csv(QUESTIONS))
        for limiter, kind in LIMITERS.items():
            for delay, width in ((0.2, CONCURRENCY), (0.2, 8), (0, CONCURRENCY)):
                with running_provider(delay=delay, limiter=limiter, **LIMIT) as provider:
                    name = f"{kind}, {delay * 1000:.0f} ms, {width} at a time"
                    time_run(report, name, service, provider, dataset_id, width)
    for name, program in PEERS.items() if peers else ():
        with running_provider(delay=0.2, **LIMIT) as provider:
            outcome = evaluate(program, provider, QUESTIONS)
        ending = "" if outcome.failure is None else f": gave up at {outcome.answered}"
        report.figure(f"{name}, token bucket, 200 ms, {CONCURRENCY} at a time{ending}", outcome.seconds, "s")
    sys.exit(report.close())


if __name__ == "__main__":
    main()
