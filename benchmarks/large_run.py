"""A run of 140,000 questions against one of 14,000, each on a new `arena serve`.

python -m benchmarks.large_run
"""

import sys
import time
from typing import NamedTuple

from benchmarks.support.provider import running_provider
from benchmarks.support.questions import questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import running_service
from benchmarks.support.usage import cpu_seconds, descendant

SMALL, LARGE = 14_000, 140_000
CONCURRENCY = 32
POLL_SECONDS = 0.1


class Figures(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def measure(size: int) -> Figures:
    with running_provider() as provider, running_service() as service:
        llm = service.add_model("model", provider.url, concurrency=CONCURRENCY)
        # The worker must have started before the clock does.
        service.finished_run(service.start_run(llm, service.add_dataset("warm-up", questions_csv(100))))
        dataset = service.add_dataset("questions", questions_csv(size))
        worker = descendant("worker")
        provider.arrivals()
        started, spent, peak = time.monotonic(), cpu_seconds([worker]), 0
        run_id = service.start_run(llm, dataset)
        while (run := service.call("GET", f"/testing/run/{run_id}"))["status"] in ("queued", "running"):
            peak = max(peak, worker.memory_info().rss)
            time.sleep(POLL_SECONDS)
        figures = Figures(time.monotonic() - started, cpu_seconds([worker]) - spent, peak / 2**20)
        if (run["status"], run["credit"], len(provider.arrivals())) != ("done", 25, size):
            raise RuntimeError(f"The run went wrong: {run}")
        return figures


def main() -> int:
    report = Report(f"One run at concurrency {CONCURRENCY} on SQLite; the provider answers at once")
    small, large = measure(SMALL), measure(LARGE)
    for size, figures in ((SMALL, small), (LARGE, large)):
        report.figure(f"{size:,} questions: time", figures.seconds, "s")
        report.figure(f"{size:,} questions: the worker's CPU time", figures.cpu_seconds, "s")
        report.figure(f"{size:,} questions: the worker's peak memory", figures.peak_megabytes, "MB")
    report.figure("time, large over small", large.seconds / small.seconds, "×", at_most=11)
    report.figure("memory, large over small", large.peak_megabytes / small.peak_megabytes, "×", at_most=1.5)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
