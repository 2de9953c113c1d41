"""What the voter check costs with every Chatbot Arena vote stored, dealt at random to simulated voters.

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


def with_voters(lines: list[str]) -> list[str]:
    """A few vote a great deal, and most rarely."""
    weights = np.arange(1, VOTERS + 1) ** -0.8
    voters = np.random.default_rng(0).choice(VOTERS, len(lines), p=weights / weights.sum())
    return [f"{line.rstrip()},voter {voter}\n" for line, voter in zip(lines, voters, strict=True)]


def read_after_a_vote(service: Service) -> float:
    service.call("POST", "/testing/battle_result", {"llm1": 1, "llm2": 2, "winner": 1})
    start = time.perf_counter()
    service.call("GET", "/ranking/arena")
    return time.perf_counter() - start


def peak_megabytes(pid: int) -> float:
    """psutil does not give the peak."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    file = parser.parse_args().data / "votes" / "chatbotarena_20240814.json"
    lines = with_voters(vote_lines(json.loads(file.read_text(encoding="utf-8"))))
    report = Report(f"{len(lines):,} votes by {VOTERS:,} simulated voters")

    with running_service() as service:
        seconds = import_votes(service, lines, header="model_a,model_b,winner,voter")
        report.figure("Votes imported a second", round(len(lines) / seconds))
        read_after_a_vote(service)
        usual = statistics.median(read_after_a_vote(service) for _ in range(21))
        report.figure("Ratings after a vote", 1000 * usual, "ms")
        time.sleep(COSTLY_LAG)
        report.figure("  for the request that renews the voter check", read_after_a_vote(service), "s")
        peak = max(peak_megabytes(process.pid) for process in web_processes())
        report.figure("Peak memory of a web process", peak, "MB")
        report.figure("Voters held, all of them honest", len(service.call("GET", "/admin/voters")["data"]))
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
