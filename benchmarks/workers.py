"""One worker against two, on PostgreSQL and Redis, with four models.

    python -m benchmarks.workers

The provider answers at once, so the workers are the limit. What a question costs the database is what
limits many machines.
"""

import json
import secrets
import sys
import time
from collections import Counter

import psutil

from benchmarks.support.provider import running_provider
from benchmarks.support.questions import questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import running_service
from benchmarks.support.usage import cpu_seconds, descendant
from tests.support.client import wait_for
from tests.support.servers import Postgres, Redis

MODELS, QUESTIONS, CONCURRENCY = 4, 5_000, 32
ASKED = MODELS * QUESTIONS
WRITTEN = "SELECT pg_current_wal_lsn() - '0/0', txid_current()"


def measure(report: Report, postgres: Postgres, redis: Redis, workers: int) -> float:
    """Returns the questions a second."""
    with (
        postgres.database() as url,
        running_provider() as provider,
        running_service(
            ARENA_DATABASE_URL=url, ARENA_REDIS_URL=redis.url, ARENA_SECRET_KEY=secrets.token_hex(32)
        ) as service,
    ):
        for n in range(MODELS):
            service.add_model(f"model-{n}", provider.url, concurrency=CONCURRENCY)
        dataset = service.add_dataset("questions", questions_csv(QUESTIONS))
        working = [descendant("worker")]
        working += [psutil.Process(service.start("worker").pid) for _ in range(workers - 1)]
        wait_for(lambda: postgres.execute("SELECT count(*) FROM worker_pulses", url) == [(workers,)])

        def counters() -> list[float]:
            server = psutil.Process(postgres.process.pid)
            written = map(float, postgres.execute(WRITTEN)[0])
            return [
                time.monotonic(),
                cpu_seconds(working),
                cpu_seconds([server, *server.children()]),
                *written,
            ]

        before = counters()
        for run_id in service.call("POST", "/testing/testing", {"datasetId": dataset})["runIds"]:
            if (run := service.finished_run(run_id, poll=0.2))["credit"] != 25:
                raise RuntimeError(f"The run went wrong: {run}")
        seconds, own, database, wal, commits = (b - a for a, b in zip(before, counters(), strict=True))
        calls = len(provider.arrivals())
        starts = [json.loads(line) for line in service.log.read_text().splitlines() if " starts, " in line]

    report.note(f"{workers} worker{'s' * (workers > 1)}")
    report.figure("  questions a second", round(ASKED / seconds))
    report.figure("  runs on the busiest worker", max(Counter(line["pid"] for line in starts).values()))
    report.figure("  questions asked twice", calls - ASKED, at_most=0)
    report.figure("  workers' CPU time a question", 1000 * own / ASKED, "ms")
    report.figure("  PostgreSQL's CPU time a question", 1000 * database / ASKED, "ms")
    report.figure("  write-ahead log a question", round(wal / ASKED), "B")
    report.figure("  questions a commit", ASKED / commits)
    return ASKED / seconds


def main() -> int:
    report = Report(f"{MODELS} models × {QUESTIONS:,} questions at concurrency {CONCURRENCY}")
    with Postgres(durable=True) as postgres, Redis() as redis:
        one, two = (measure(report, postgres, redis, workers) for workers in (1, 2))
    report.figure("two workers over one", two / one, "×")
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
