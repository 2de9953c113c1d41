"""What the voter check and style control cost with every Chatbot Arena vote, given simulated voters.

    python -m benchmarks.voter_check [DATA]

It reads the web processes' memory from /proc, so it needs Linux.
"""

import argparse
import json
import re
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from arena.battles.cache import COSTLY_LAG
from benchmarks.ratings_speed import import_votes, vote_lines
from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service
from benchmarks.support.usage import web_processes

VOTERS = 50_000
REQUESTS = {
    "a vote": ("POST", "/testing/battle_result", {"llm1": 1, "llm2": 2, "winner": 0}),
    "ratings": ("GET", "/ranking/arena"),
    "style control": ("GET", "/ranking/arena?style_control=true"),
    "the held voters": ("GET", "/admin/voters"),
}


def with_voters(lines: list[str]) -> list[str]:
    """A few vote a great deal, and most rarely."""
    weights = np.arange(1, VOTERS + 1) ** -0.8
    voters = np.random.default_rng(0).choice(VOTERS, len(lines), p=weights / weights.sum())
    return [f"{line.rstrip()},voter {voter}\n" for line, voter in zip(lines, voters, strict=True)]


def with_texts(lines: list[str]) -> list[str]:
    lengths = np.random.default_rng(0).integers(1, 20, (len(lines), 2)).tolist()
    return [f"{line.rstrip()},{'a' * a},{'b' * b}\n" for line, (a, b) in zip(lines, lengths, strict=True)]


def timed(service: Service, method: str, path: str, body: dict | None = None) -> float:
    start = time.perf_counter()
    service.call(method, path, body)
    return time.perf_counter() - start


def through_a_renewal(report: Report, service: Service) -> None:
    """Votes and reads, until the worker has had the time to renew both results twice."""
    # A web process is slow at its first request of each kind, whatever the votes.
    for request in [*REQUESTS.values()] * 10:
        timed(service, *request)
    seconds: dict[str, list[float]] = {name: [] for name in REQUESTS}
    end = time.monotonic() + 2.5 * COSTLY_LAG
    while time.monotonic() < end:
        for name, request in REQUESTS.items():
            seconds[name].append(timed(service, *request))
        time.sleep(0.2)
    usual = statistics.median(seconds["ratings"])
    report.figure(f"Ratings after a vote, the median of {len(seconds['ratings'])}", 1000 * usual, "ms")
    for name, taken in seconds.items():
        report.figure(f"  the slowest request, to that: {name}", max(taken) / usual, "×", at_most=5)
    while service.call(*REQUESTS["style control"])["pending"] and time.monotonic() < end + 4 * COSTLY_LAG:
        time.sleep(0.5)
    report.figure("Both are up to the last vote after", time.monotonic() - end, "s", at_most=3 * COSTLY_LAG)


def peak_megabytes(pid: int) -> float:
    """psutil does not give the peak."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--votes", type=int, help="only this many, for a quick look")
    arguments = parser.parse_args()
    file = arguments.data / "votes" / "chatbotarena_20240814.json"
    lines = vote_lines(json.loads(file.read_text(encoding="utf-8")))[: arguments.votes]
    lines = with_texts(with_voters(lines))
    report = Report(f"{len(lines):,} votes by {VOTERS:,} simulated voters")

    with running_service() as service:
        seconds = import_votes(service, lines, header="model_a,model_b,winner,voter,text_a,text_b")
        report.figure("Votes imported a second", round(len(lines) / seconds))
        through_a_renewal(report, service)
        peak = max(peak_megabytes(process.pid) for process in web_processes())
        report.figure("Peak memory of a web process", peak, "MB")
        report.figure("Voters held, all of them honest", len(service.call("GET", "/admin/voters")["data"]))
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
